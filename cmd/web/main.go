// Command quboscope serves the web app. It also runs as a worker for other servers, and looks after the stored links.
package main

import (
	"errors"
	"fmt"
	"net"
	"syscall"

	"github.com/spf13/cobra"

	"quboscope/internal/cli"
	"quboscope/internal/server"
	"quboscope/web"
)

func main() { cli.Main(newRootCommand()) }

func newRootCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "quboscope",
		Short: "Serve the QuboScope workbench",
		Long: `Serve the QuboScope workbench: paste FlatZinc or MiniZinc, step through its conversion to a QUBO,
watch it anneal, mend its weights and share it.

With no flags it serves this machine alone, at http://127.0.0.1:8080.`,
		Example: `  quboscope
  quboscope --addr :8080 --data /var/lib/quboscope
  quboscope --base-url https://qubo.example.edu --trusted-proxy 127.0.0.1
  quboscope --nats nats://127.0.0.1:4222`,
		Args: cobra.NoArgs,
	}
	addr := cmd.Flags().String("addr", "127.0.0.1:8080", "the `HOST:PORT` to listen on; :8080 opens it to the network")
	settings := newSettings(cmd)
	settings.addServing()
	settings.addComputing()
	settings.addServingLimits()
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if _, _, err := net.SplitHostPort(*addr); err != nil {
			return cli.Usagef("--addr %q is not HOST:PORT; write it as 127.0.0.1:8080 or :8080", *addr)
		}
		config, err := settings.apply()
		if err != nil {
			return err
		}
		return serve(cmd, *addr, config)
	}
	cmd.AddCommand(newWorkerCommand(), newLinksCommand())
	return cmd
}

func serve(cmd *cobra.Command, addr string, config server.Config) error {
	listener, err := net.Listen("tcp", addr)
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("another program is listening on %s; stop it, or choose another port with --addr", addr)
	}
	if err != nil {
		return fmt.Errorf("%w; choose another address with --addr", err)
	}
	defer listener.Close()
	bound := *listener.Addr().(*net.TCPAddr)
	config.Public = !bound.IP.IsLoopback()
	app, err := server.New(config)
	if err != nil {
		return err
	}
	if !web.Built() {
		config.Log.Warn("this binary was built without its pages, so only the API works; build it with make")
	}
	if bound.IP.IsUnspecified() {
		bound.IP = net.IPv4(127, 0, 0, 1)
	}
	config.Log.Info("serving", "addr", listener.Addr().String(), "data", config.DataDir, "version", cmd.Version)
	fmt.Fprintf(cmd.OutOrStdout(), "QuboScope is at http://%s\n", &bound)
	return errors.Join(app.Serve(cmd.Context(), listener), app.Close())
}

func newWorkerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Do the runs, sweeps and tuning of servers that were started with --nats",
		Long: `Do the runs, sweeps and tuning of the servers that use the same NATS.

Start and stop workers at any time: a run whose worker goes away starts again on another.
A worker only takes the jobs of servers of its own release.`,
		Example: `  quboscope worker --nats nats://127.0.0.1:4222
  quboscope worker --nats tls://nats.example.edu:4222 --nats-creds worker.creds --cores 8`,
		Args: cobra.NoArgs,
	}
	settings := newSettings(cmd)
	settings.addComputing()
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		config, err := settings.apply()
		if err != nil {
			return err
		}
		if config.NATS.URL == "" {
			return cli.Usagef("--nats is missing; give the URL that the server was given, or set %s", natsVariable)
		}
		return server.Work(cmd.Context(), config)
	}
	return cmd
}
