package vrp

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestVersionNamesTheBuild(t *testing.T) {
	asMain := func(version string) *debug.BuildInfo {
		return &debug.BuildInfo{Main: debug.Module{Path: modulePath, Version: version}}
	}
	asDependency := func(replace *debug.Module) *debug.BuildInfo {
		return &debug.BuildInfo{
			Main: debug.Module{Path: "example.com/planner", Version: "v9.0.0"},
			Deps: []*debug.Module{{Path: modulePath, Version: "v1.2.0", Replace: replace}},
		}
	}
	for info, want := range map[*debug.BuildInfo]string{
		nil:                    "devel+print",
		asMain("(devel)"):      "devel+print",
		asMain("v1.2.0"):       "v1.2.0",
		asMain("v1.2.0+dirty"): "v1.2.0+dirty.print",
		asDependency(nil):      "v1.2.0",
		asDependency(&debug.Module{Path: "../routeseq", Version: "(devel)"}): "devel+print",
	} {
		assert.Equal(t, want, versionOf(info, func() string { return "print" }))
	}
	assert.Regexp(t, "^[0-9a-f]{12}$", executableFingerprint(), "a hash, not the random name")
}

func TestFingerprintReadsAllOfAFileWithNoBuildID(t *testing.T) {
	fingerprint := func(content string) string {
		name := filepath.Join(t.TempDir(), "program")
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
		sum, err := fileFingerprint(name)
		require.NoError(t, err)
		return sum
	}
	code := strings.Repeat("code", 1<<14)
	assert.NotEqual(t, fingerprint(code+"a"), fingerprint(code+"b"))
	assert.NotEqual(t, fingerprint("\xff Go build ID: \"a"+code), fingerprint("\xff Go build ID: \"b"+code))
	assert.Equal(t, fingerprint("\xff Go build ID: \"a"+code), fingerprint("\xff Go build ID: \"a"+code+"signature"))
}
