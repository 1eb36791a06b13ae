package port

import (
	"io"

	"golang.org/x/sys/windows"
)

func openDevice(name string, line Line) (io.ReadWriteCloser, error) {
	open := openTarm
	if line.NeedsRTS { // tarm/serial opens with RTS off, and cannot raise it
		open = openBugst
	}
	device, err := open(name, line.Baud)
	if err == nil && underWine() {
		device = byteByByte{device}
	}
	return device, err
}

func underWine() bool {
	return windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() == nil
}

// byteByByte is for Wine, where a pending read ends only once its buffer is full.
type byteByByte struct{ io.ReadWriteCloser }

func (b byteByByte) Read(p []byte) (int, error) { return b.ReadWriteCloser.Read(p[:min(len(p), 1)]) }
