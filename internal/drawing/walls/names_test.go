package walls

import "testing"

func TestRoleOfName(t *testing.T) {
	for want, names := range map[role][]string{
		wall: {"A-WALL", "x$0$A-WALL-FULL", "Walls_Ext", "InnerWalls", "Light walls", "Stair wall", "Sheetrock wall", "Treppenhauswand",
			"Dachgeschoss Wände", "Pareti mobili", "MURATURA sezioni", "A—墙体", "Outdoor wall"},
		window:  {"A-GLAZ", "Curtain wall", "Fenêtres"},
		door:    {"A-DOOR", "Türen", "A-GARAGE-DOOR"},
		opening: {"doorswindows", "A—门窗", "A-OPENING"},
		column:  {"S-COLS", "Stützen"},
		note:    {"A-WALL-DIMS", "A-DOOR-IDEN", "Defpoints"},
		other:   {"S-STEM-WALL", "A-WALL-PATT", "Wall lights", "Stairs", "A-FURN", "wall plan$0$A-FLOR-STRS"},
		unknown: {"0", "Layer 1", "Future"},
	} {
		for _, name := range names {
			if got := roleOfName(name); got != want {
				t.Errorf("%q has role %d, want %d", name, got, want)
			}
		}
	}
}

func TestStoreyNumber(t *testing.T) {
	const none = -9
	for name, want := range map[string]int{"L1-WALL": 1, "A-WALL-LEVEL 02": 2, "plan-3F$0$A-WALL": 3, "2nd floor walls": 2, "EG_Wand": 0, "1.OG Wände": 1, "GROUND FLOOR": 0,
		"A-WALL": none, "WALL2": none, "Wall 200": none, "Layer 1": none, "Wall 2 FINISH": none} {
		got, ok := storeyNumber(name)
		if ok && got != want || !ok && want != none {
			t.Errorf("%q is storey %d (%v), want %d", name, got, ok, want)
		}
	}
}
