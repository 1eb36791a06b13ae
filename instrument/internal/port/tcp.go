package port

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"
)

// TCPPrefix starts the name of a port on the network.
const TCPPrefix = "tcp://"

// UsualNumbers names the TCP ports on which analysers listen.
const UsualNumbers = "5025, or 5555 on a Rigol or R&S, or 9001 on an Anritsu"

// DialTCP connects to tcp://host:port.
func DialTCP(ctx context.Context, name string) (net.Conn, error) {
	address := strings.TrimSuffix(strings.TrimPrefix(name, TCPPrefix), "/")
	if host, number, err := net.SplitHostPort(address); err != nil || host == "" || number == "" {
		return nil, errors.New("write a network port as tcp://host:port, where the port is usually " + UsualNumbers)
	}
	dialer := net.Dialer{Timeout: 5 * time.Second}
	conn, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot connect (%w); check the address on the analyser's screen, the port number (%s), and that no other program is connected", err, UsualNumbers)
	}
	return conn, nil
}
