package port

import (
	"io"
	"reflect"

	"golang.org/x/sys/windows"
)

func underWine() bool {
	return windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() == nil
}

// winePort asks for no more than has arrived, as under Wine a read ends only once its buffer is full.
type winePort struct {
	io.ReadWriteCloser
	handle windows.Handle
}

// newWinePort looks inside the device, since neither serial library gives out its handle.
// Without one, the port is read a byte at a time, which is right but slow.
func newWinePort(device io.ReadWriteCloser) winePort {
	inside := reflect.Indirect(reflect.ValueOf(device))
	for _, name := range []string{"fd", "handle"} {
		if field := inside.FieldByName(name); field.CanUint() {
			return winePort{device, windows.Handle(field.Uint())}
		}
	}
	return winePort{device, windows.InvalidHandle}
}

func (w winePort) Read(p []byte) (int, error) {
	var lineErrors uint32
	var status windows.ComStat
	_ = windows.ClearCommError(w.handle, &lineErrors, &status) // on failure the count stays 0
	return w.ReadWriteCloser.Read(p[:min(len(p), max(int(status.CBInQue), 1))])
}
