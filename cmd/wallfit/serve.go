package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/skip2/go-qrcode"
	"github.com/spf13/cobra"

	"github.com/wallfit/wallfit/instrument/connect"
	"github.com/wallfit/wallfit/internal/base/console"
	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/drawing"
	"github.com/wallfit/wallfit/internal/page"
	"github.com/wallfit/wallfit/internal/walk"
)

const usualPagePort = "8880"

func newServeCommand() *cobra.Command {
	var (
		listen   string
		lan      bool
		analyser analyserFlags
	)
	cmd := &cobra.Command{
		Use:   "serve DIR",
		Short: "Open the page: trace the floor, walk it, watch the fit, plan",
		Long: `Serves the field page until Ctrl-C. It needs no internet, and stores into the same files
as the commands. If DIR holds no project yet, the page starts one from a drawing or a picture.

The page offers the serial ports that "wallfit ports" lists, and the one given with --port.`,
		Example: `  wallfit serve office
  wallfit serve office --lan    # for a phone on the same network`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			where, err := parseListen(listen, lan)
			if err != nil {
				return err
			}
			config := page.Config{Dir: args[0], Ports: connect.Ports, Over: walk.UsualSamplingTime}
			// The page picks the port if none is given, and the other flags still count.
			given := analyser.port
			if given == "" {
				analyser.port = "any"
			}
			if config.Analyser, err = analyser.config(); err != nil {
				return err
			}
			config.Analyser.Port = given
			if info, err := os.Stat(config.Dir); err == nil && !info.IsDir() {
				return fault.At(config.Dir, 0, "is not a folder", "give the project's folder, or a new one to start a project in")
			}
			if drawing.IsProject(config.Dir) {
				if _, err := openProject(cmd, config.Dir); err != nil {
					return err
				}
			}
			return serve(cmd, config, where)
		},
	}
	cmd.Flags().StringVar(&listen, "listen", "", "the `HOST:PORT` to serve on (default 127.0.0.1:"+usualPagePort+", or a free port)")
	cmd.Flags().BoolVar(&lan, "lan", false, "let other devices on the network in, with a token")
	analyser.register(cmd)
	return cmd
}

// listening is where the page is served.
type listening struct {
	host, port string // an empty host is every address, and an empty port the usual one or else any
	needsToken bool
}

func parseListen(address string, lan bool) (listening, error) {
	if address == "" && lan {
		return listening{needsToken: true}, nil
	} else if address == "" {
		return listening{host: "127.0.0.1"}, nil
	}
	host, port, err := net.SplitHostPort(address)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return listening{}, usageErrorf("--listen %q is not HOST:PORT; write it as 127.0.0.1:%s", address, usualPagePort)
	}
	ip, _ := netip.ParseAddr(host)
	return listening{host, port, lan || !ip.IsLoopback() && !strings.EqualFold(host, "localhost")}, nil
}

func (l listening) open() (net.Listener, error) {
	port := l.port
	if port == "" {
		if listener, err := net.Listen("tcp", net.JoinHostPort(l.host, usualPagePort)); err == nil {
			return listener, nil
		}
		port = "0"
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(l.host, port))
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen, or leave it out", err)
	}
	return listener, nil
}

func serve(cmd *cobra.Command, config page.Config, where listening) error {
	listener, err := where.open()
	if err != nil {
		return err
	}
	bound := listener.Addr().(*net.TCPAddr).AddrPort()
	if where.needsToken || !bound.Addr().IsLoopback() {
		name, _ := os.Hostname()
		config.Token = rand.Text()
		config.HostNames = slices.DeleteFunc([]string{where.host, name, name + ".local"}, func(name string) bool { return name == "" })
	}
	handler := page.New(config)
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	announce(cmd, config, bound)

	select {
	case err = <-failed:
	case <-cmd.Context().Done():
	}
	err = errors.Join(err, handler.Close())
	// Long enough to tell the page of the last reading. Browsers hold idle connections for much longer.
	patience, stop := context.WithTimeout(context.Background(), time.Second)
	defer stop()
	_ = server.Shutdown(patience)
	if err == nil {
		printf(cmd, "Stopped. Every point that the page showed as saved is on disk.\n")
	}
	return err
}

func announce(cmd *cobra.Command, config page.Config, bound netip.AddrPort) {
	hosts := []netip.Addr{bound.Addr().Unmap()}
	if hosts[0].IsUnspecified() {
		addresses, _ := net.InterfaceAddrs() // without them, the loopback link still works
		hosts = reachableAt(addresses)
	}
	links := make([]string, len(hosts))
	for i, host := range hosts {
		if links[i] = "http://" + netip.AddrPortFrom(host, bound.Port()).String() + "/"; config.Token != "" {
			links[i] += "?token=" + config.Token
		}
	}
	printf(cmd, "Serving %s at %s\n", config.Dir, strings.Join(links, "\n  or "))
	if config.Token != "" {
		printf(cmd, "\n%s", qrCode(links[0], console.IsTerminal(cmd.OutOrStdout())))
		printf(cmd, "The link is plain HTTP: others on this network can read what passes, the token too. Use a network that you trust.\n")
	}
	if !drawing.IsProject(config.Dir) {
		printf(cmd, "It holds no project yet, so the page starts by asking for a drawing or a picture.\n")
	}
	nextStep(cmd, "open the link in a browser. Ctrl-C stops the page.")
}

// reachableAt lists this computer's IPv4 addresses: those of Wi-Fi routers and hotspots first, and loopback last.
func reachableAt(addresses []net.Addr) (hosts []netip.Addr) {
	for _, address := range addresses {
		prefix, _ := netip.ParsePrefix(address.String())
		switch host := prefix.Addr(); {
		case netip.MustParsePrefix("192.168.0.0/16").Contains(host):
			hosts = slices.Insert(hosts, 0, host)
		case host.Is4() && host.IsGlobalUnicast():
			hosts = append(hosts, host)
		}
	}
	return append(hosts, netip.MustParseAddr("127.0.0.1"))
}

func qrCode(link string, coloured bool) string {
	code, err := qrcode.New(link, qrcode.Low)
	if err != nil {
		return "" // only a link of thousands of characters
	}
	var text strings.Builder
	for line := range strings.Lines(code.ToSmallString(false)) {
		if coloured { // white on black whatever the terminal's colours, as some phones cannot read a negative
			line = "\x1b[97;40m" + strings.TrimSuffix(line, "\n") + "\x1b[0m\n"
		}
		text.WriteString(line)
	}
	return text.String()
}
