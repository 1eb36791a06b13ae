package port

import "io"

func openDevice(name string, line Line) (io.ReadWriteCloser, error) {
	open := openTarm
	if line.NeedsRTS { // tarm/serial opens with RTS off, and cannot raise it
		open = openBugst
	}
	device, err := open(name, line.Baud)
	if err == nil && underWine() {
		device = newWinePort(device)
	}
	return device, err
}
