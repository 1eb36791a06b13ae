package connect

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/wallfit/wallfit/instrument/internal/port"
	"github.com/wallfit/wallfit/instrument/internal/wire"
)

// Port is a serial port of this computer.
type Port struct {
	Name string `json:"name"`
	// Description says what may be on it.
	Description string `json:"description"`
	// Driver is the one that its USB identity suggests, if any.
	Driver string `json:"driver"`
}

// Ports lists the serial ports, likely analysers first. It sends nothing to them.
func Ports() ([]Port, error) {
	devices, err := port.Within(context.Background(), port.OpenPatience, port.List, nil)
	if err != nil {
		return nil, fmt.Errorf("cannot list the serial ports: %w; look the port up in the system's device list", err)
	}
	return describePorts(devices), nil
}

func describePorts(devices []port.Device) []Port {
	ports := make([]Port, len(devices))
	for i, device := range devices {
		ports[i] = describePort(device)
	}
	slices.SortFunc(ports, func(a, b Port) int {
		return cmp.Or(cmp.Compare(b.Driver, a.Driver), cmp.Compare(a.Name, b.Name))
	})
	return ports
}

func describePort(device port.Device) Port {
	id, product := strings.ToLower(device.USBID), wire.Printable(device.Product)
	p := Port{Name: device.Name}
	switch {
	case id == "0483:5740" && strings.Contains(product, "tinySA4"):
		p.Driver, p.Description = tinySADriver, "tinySA Ultra"
	case id == "0483:5740", strings.Contains(device.Name, "usbmodem400"): // macOS names a port after the serial number
		p.Driver, p.Description = tinySADriver, "perhaps a tinySA, or a NanoVNA"
	case id == "10c4:ea60", strings.Contains(device.Name, "SLAB_USBtoUART"):
		p.Driver, p.Description = rfExplorerDriver, "perhaps an RF Explorer, or another CP210x adapter"
	case slices.ContainsFunc([]string{"0403:", "067b:", "1a86:"}, func(maker string) bool { return strings.HasPrefix(id, maker) }):
		p.Description = "a serial adapter, perhaps to an RS-232 analyser"
	case id != "":
		p.Description = "a USB device that is not known as an analyser"
	default:
		p.Description = "a serial port"
	}
	if id != "" {
		p.Description += " (" + strings.TrimSpace("USB "+id+" "+product) + ")"
	}
	return p
}
