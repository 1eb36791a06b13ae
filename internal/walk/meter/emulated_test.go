package meter_test

import (
	"strings"
	"testing"

	"github.com/wallfit/wallfit/instrument/emulator"
)

func TestEveryEmulatorSaysThatItIsOne(t *testing.T) {
	t.Parallel()
	together(t, emulator.Models(), func(t *testing.T, model string) {
		if name := newRig(t, emulator.Config{Model: model}).connect().Instrument(); !strings.HasSuffix(name, "-emulated") {
			t.Errorf("it is named %q", name)
		}
	})
}
