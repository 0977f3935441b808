package remote

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"quboscope/internal/jobs/remote/natstest"
)

// wantOnly checks that a job runs under the good config, and that each bad one is refused without showing a secret.
func wantOnly(t *testing.T, good Config, bad ...Config) {
	t.Helper()
	c := newCluster(t, good)
	c.worker("a", 0)
	c.wantResult(c.submit(t.Context(), "echo", []byte("let in")), "let in")
	for _, config := range bad {
		if conn, err := Connect(config, quiet); err == nil {
			conn.Close()
			t.Errorf("%+v was let in", config)
		} else if strings.Contains(err.Error(), "secret") {
			t.Errorf("the error shows a password: %v", err)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPassword(t *testing.T) {
	address := natstest.Start(t, server.Options{Username: "class", Password: "secret"}).Addr().String()
	wantOnly(t, Config{URL: "nats://class:secret@" + address},
		Config{URL: "nats://" + address}, Config{URL: "nats://class:secret2@" + address}, Config{URL: "nats://class:secret%@" + address})
}

func TestCredentialsFile(t *testing.T) {
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts := &server.MemAccResolver{}
	accountKey := must(account.PublicKey())
	if err := accounts.Store(accountKey, must(jwt.NewAccountClaims(accountKey).Encode(operator))); err != nil {
		t.Fatal(err)
	}
	credentials := func(signer nkeys.KeyPair) string {
		token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(signer))
		return writeFile(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))
	}
	url := natstest.Start(t, server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts}).ClientURL()
	wantOnly(t, Config{URL: url, Credentials: credentials(account)},
		Config{URL: url}, Config{URL: url, Credentials: credentials(must(nkeys.CreateAccount()))})
}

func TestMutualTLS(t *testing.T) {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour),
	}
	cert := writeFile(t, pem.EncodeToMemory(&pem.Block{
		Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)),
	}))
	keyFile := writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}))
	secured := must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: keyFile, CaFile: cert, Verify: true}))
	url := natstest.Start(t, server.Options{TLSConfig: secured, TLSVerify: true, TLSTimeout: 60}).ClientURL()
	wantOnly(t, Config{URL: url, CA: cert, Cert: cert, Key: keyFile}, Config{URL: url, CA: cert}, Config{URL: url, Cert: cert, Key: keyFile})
}
