package vrp

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"sync"
)

const modulePath = "github.com/routeseq/routeseq"

// version is set with -ldflags "-X github.com/routeseq/routeseq/vrp.version=v1.2.3".
var version string

// Version names this build, so that equal versions give equal answers under equal work.
// It is the version set at link time, or else the module's version, which names the commit.
// A build that has neither, or has uncommitted changes, is named by a fingerprint of its executable.
func Version() string {
	return cachedVersion()
}

var cachedVersion = sync.OnceValue(func() string {
	if version != "" {
		return version
	}
	info, _ := debug.ReadBuildInfo()
	return versionOf(info, executableFingerprint)
})

func versionOf(info *debug.BuildInfo, fingerprint func() string) string {
	switch name := moduleVersion(info); {
	case name == "":
		return "devel+" + fingerprint()
	case strings.HasSuffix(name, "+dirty"):
		return name + "." + fingerprint()
	default:
		return name
	}
}

// moduleVersion returns the version that the go command recorded for this module, if any.
func moduleVersion(info *debug.BuildInfo) string {
	if info == nil {
		return ""
	}
	for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if module.Path != modulePath {
			continue
		}
		if module.Replace != nil {
			module = module.Replace
		}
		if module.Version != "(devel)" {
			return module.Version
		}
	}
	return ""
}

// executableFingerprint falls back on a random name, which never claims to be another build.
func executableFingerprint() string {
	path, _ := os.Executable()
	// The first still names the running file after an upgrade has replaced it.
	for _, name := range []string{"/proc/self/exe", path} {
		if sum, err := fileFingerprint(name); err == nil {
			return sum
		}
	}
	return rand.Text()
}

// fileFingerprint hashes the start of an executable if that holds the Go build ID,
// which is itself a hash of the whole, and all of it otherwise.
func fileFingerprint(name string) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()

	head, err := io.ReadAll(io.LimitReader(file, 32<<10))
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	hash.Write(head)
	const elfNote, textMarker = "\x53\x00\x00\x00\x04\x00\x00\x00Go\x00\x00", "\xff Go build ID: \""
	if !bytes.Contains(head, []byte(elfNote)) && !bytes.Contains(head, []byte(textMarker)) {
		if _, err := io.Copy(hash, file); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:6]), nil
}
