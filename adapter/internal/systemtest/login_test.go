//go:build unix

package systemtest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

// selfSigned returns the files of a certificate for loopback that is its own authority.
func selfSigned(t *testing.T) (certFile, keyFile string) {
	t.Helper()
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	cert := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})),
		writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}))
}

// checkEntry expects send to work with the right settings, and to fail with the wrong ones without repeating a secret.
func checkEntry(t *testing.T, url string, right, wrong []string) {
	t.Helper()
	output, status := routeseq(t, append([]string{"NATS_URL=" + url}, right...), smallFile(t), "send", "--durable", "-")
	assert.Zero(t, status, output)
	output, status = routeseq(t, append([]string{"NATS_URL=" + url}, wrong...), smallFile(t), "send", "-")
	assert.Equal(t, 2, status, output)
	assert.Contains(t, output, "routeseq: ")
	assert.NotContains(t, output, "s3cret")
}

func TestTheEmbeddedBrokerDemandsItsCredentials(t *testing.T) {
	t.Parallel()
	cert, key := selfSigned(t)
	pair, authority := []string{"TLS_CERT=" + cert, "TLS_KEY=" + key}, []string{"TLS_CA=" + cert}
	newNKey := func() []string { return []string{"NATS_NKEY=" + writeFile(t, must(must(nkeys.CreateUser()).Seed()))} }
	token, user, nkey := []string{"NATS_TOKEN=s3cret"}, []string{"NATS_USER=me", "NATS_PASSWORD=s3cret"}, newNKey()
	for name, c := range map[string]struct{ broker, right, wrong []string }{
		"token":      {token, token, nil},
		"password":   {user, user, []string{"NATS_USER=me", "NATS_PASSWORD=s3cret2"}},
		"nkey":       {nkey, nkey, newNKey()},
		"TLS":        {pair, authority, nil},
		"mutual TLS": {slices.Concat(pair, authority), slices.Concat(pair, authority), authority},
	} {
		t.Run(name, func(t *testing.T) {
			address := freeAddress(t)
			w := serve(t, append([]string{"LISTEN=" + address, "LOG_LEVEL=debug"}, c.broker...)...).ready()
			checkEntry(t, address, c.right, c.wrong)
			w.terminate()
			assert.NotContains(t, w.log(), "s3cret")
		})
	}
}

func TestACredentialsFile(t *testing.T) {
	t.Parallel()
	operator, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	systemClaims, accountClaims := jwt.NewAccountClaims(must(system.PublicKey())), jwt.NewAccountClaims(must(account.PublicKey()))
	accountClaims.Limits.DiskStorage = jwt.NoLimit
	_, url := singleBroker(t, fmt.Sprintf("operator: %q\nsystem_account: %s\nresolver: MEMORY\nresolver_preload { %[2]s: %q, %s: %q }",
		must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator)),
		systemClaims.Subject, must(systemClaims.Encode(operator)), accountClaims.Subject, must(accountClaims.Encode(operator))))
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	creds := "NATS_CREDS=" + writeFile(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))

	serve(t, "NATS_URL="+url, creds).ready()
	checkEntry(t, url, []string{creds}, nil)
}

func TestMistakesEndWithAMessage(t *testing.T) {
	t.Parallel()
	taken, dir := freeAddress(t), "DATA_DIR="+t.TempDir()
	w := serve(t, "LISTEN="+taken, "NATS_TOKEN=s3cret").ready()
	for _, c := range []struct {
		command  []string
		settings []string
		want     string
	}{
		{[]string{"send", "-"}, []string{"NATS_URL=nats://me:s3cret@" + freeAddress(t)}, "no broker at 127.0.0.1:"},
		{[]string{"send", "--concurrency=0", "-"}, []string{"NATS_URL=" + taken}, "--concurrency must"},
		{[]string{"send", "--durable", "--key=a.*", "-"}, []string{"NATS_URL=nats://s3cret@" + taken}, "must be tokens"},
		{[]string{"serve"}, []string{"NATS_URL=nats://s3cret2@" + taken}, "Authorization Violation"},
		{[]string{"serve"}, []string{dir, "LISTEN=" + taken}, "set ROUTESEQ_NATS_URL"},
		{[]string{"serve"}, []string{dir, "LISTEN=0.0.0.0:0"}, "without credentials"},
		{[]string{"serve"}, []string{dir, "LISTEN=127.0.0.1:0", "HTTP_ADDR=" + w.http}, "ROUTESEQ_HTTP_ADDR"},
		{[]string{"serve"}, []string{dir, "LISTEN=127.0.0.1:0", "SLOTS=many"}, "ROUTESEQ_SLOTS"},
	} {
		output, status := routeseq(t, c.settings, smallFile(t), c.command...)
		assert.Equal(t, 2, status, output)
		assert.Contains(t, output, c.want)
		assert.NotContains(t, output, "s3cret")
	}
}
