package esx

import (
	"archive/zip"
	"bytes"
	"image"
	"image/png"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/surveys/site"
)

// members is a project of two floors, listed top first, in both the older and the newer spelling of each field.
func members() map[string]string {
	var picture bytes.Buffer
	_ = png.Encode(&picture, image.NewGray(image.Rect(0, 0, 100, 50)))
	return map[string]string{
		"image-i": picture.String(),
		"floorPlans.json": `{"floorPlans": [{"id": "up", "name": "../First", "width": 200, "height": 100, "metersPerUnit": 0.2},
			{"id": "g", "name": "Ground", "width": 200, "height": 100, "metersPerUnit": 0.1, "imageId": "svg", "bitmapImageId": "i"}]}`,
		"buildingFloors.json": `{"buildingFloors": [{"floorPlanId": "up", "buildingId": "b", "floorNumber": 1},
			{"floorPlanId": "g", "buildingId": "b", "floorNumber": 0, "height": 3, "thickness": 0.5}]}`,
		"wallTypes.json": `{"wallTypes": [{"id": "old", "name": "1) Brick", "totalAttenuation": 10}, {"id": "new", "name": "Dry", "thickness": 0.1,
			"propagationProperties": [{"band": "FIVE", "attenuationFactor": 40}, {"band": "TWO", "attenuationFactor": 30}]}]}`,
		"wallPoints.json": `{"wallPoints": [{"id": "a", "location": {"floorPlanId": "g", "coord": {"x": 0, "y": 0}}},
			{"id": "b", "location": {"floorPlanId": "g", "coord": {"x": 200, "y": 0}}}, {"id": "c", "location": {"floorPlanId": "g", "coord": {"x": 200, "y": 100}}}]}`,
		"wallSegments.json": `{"wallSegments": [{"wallTypeId": "old", "point1Id": "a", "point2Id": "b"}, {"wallTypeId": "new", "wallPoints": ["b", "c"]},
			{"wallTypeId": "old", "point1Id": "a", "point2Id": "c", "status": "DELETED"}, {"wallTypeId": "old", "point1Id": "a", "point2Id": "lost"}]}`,
		"accessPoints.json": `{"accessPoints": [{"id": "1", "name": "AP", "location": {"floorPlanId": "up", "coord": {"x": 50, "y": 25}}},
			{"id": "2", "name": "ap", "location": {"floorPlanId": "g", "coord": {"x": 0, "y": 0}}}, {"id": "3", "name": "unplaced"}]}`,
		"simulatedRadios.json": `{"simulatedRadios": [{"accessPointId": "1", "channel": [6], "transmitPower": 8, "antennaTypeId": "omni"},
			{"accessPointId": "1", "channel": [36, 40], "transmitPower": 14, "antennaTypeId": "omni", "antennaHeight": 2.4}]}`,
		"antennaTypes.json": `{"antennaTypes": [{"id": "omni", "maxGain": 3}]}`,
	}
}

func zipped(members map[string]string) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		member, _ := w.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = member.Write([]byte(members[name]))
	}
	_ = w.Close()
	return file.Bytes()
}

func read(t *testing.T, data []byte, frequencyMHz float64) (*Project, error) {
	return Read(t.Context(), bytes.NewReader(data), int64(len(data)), Options{FrequencyMHz: frequencyMHz})
}

func TestFloorsWallsAndRadios(t *testing.T) {
	for _, band := range []struct{ mhz, dryDB, radioMHz, eirpDBm float64 }{{2440, 3, 2437, 11}, {5500, 4, 5180, 17}} {
		p, err := read(t, zipped(members()), band.mhz)
		if err != nil {
			t.Fatal(err)
		}
		ground := p.Floors[0]
		want := []site.Wall{{A: site.Point{Y: 10}, B: site.Point{X: 20, Y: 10}, Material: "Brick"}, {A: site.Point{X: 20, Y: 10}, B: site.Point{X: 20}, Material: "Dry"}}
		if ground.Name != "Ground" || ground.HeightM != 3.5 || ground.Background.MetresPerPixel != 0.2 || !slices.Equal(ground.Walls, want) {
			t.Errorf("the ground floor is %+v", ground)
		}
		if *p.Materials["Brick"].LossDB != 10 || *p.Materials["Dry"].LossDB != band.dryDB {
			t.Errorf("at %g MHz Dry loses %g dB", band.mhz, *p.Materials["Dry"].LossDB)
		}
		tx := p.Transmitters[0]
		if len(p.Transmitters) != 2 || p.Transmitters[1].ID != "ap (2)" || tx.Point() != (site.Point{X: 10, Y: 15}) ||
			tx.Floor != "../First" || tx.FrequencyMHz != band.radioMHz || *tx.EIRPDBm != band.eirpDBm {
			t.Errorf("transmitters are %+v", p.Transmitters)
		}
		if !strings.Contains(strings.Join(p.Warnings, "\n"), "end point in the project: 1 wall") {
			t.Errorf("warnings are %q", p.Warnings)
		}
	}
}

// stating returns an archive whose one member claims a size.
func stating(size uint64) []byte {
	var file bytes.Buffer
	content := `{"floorPlans": [` + strings.Repeat(" ", 1<<16) + `{}]}`
	w := zip.NewWriter(&file)
	member, _ := w.CreateRaw(&zip.FileHeader{Name: "floorPlans.json", CompressedSize64: uint64(len(content)), UncompressedSize64: size})
	_, _ = member.Write([]byte(content))
	_ = w.Close()
	return file.Bytes()
}

func TestFaultsAndLimits(t *testing.T) {
	with := func(name, content string) []byte {
		changed := members()
		changed[name] = content
		return zipped(changed)
	}
	for want, data := range map[string][]byte{
		"unpacks to 8192 MB":       stating(8 << 30),
		"cannot be read":           stating(100),
		"damaged or cut short":     zipped(members())[:500],
		"no Ekahau floor plan":     zipped(map[string]string{"plan.dxf": ""}),
		"has walls but no scale":   with("floorPlans.json", `{"floorPlans": [{"id": "g"}]}`),
		`"wallPoints.json" cannot`: with("wallPoints.json", `{"wallPoints": [{"id": 1}]}`),
		"more than 500000 records": with("exclusionAreas.json", `{"exclusionAreas": [`+strings.Repeat("{},", maxRecords)+"{}]}"),
	} {
		if _, err := read(t, data, 2440); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzRead changes one member at a time, as a checksum would stop nearly every change to the archive itself.
func FuzzRead(f *testing.F) {
	sound := members()
	names := slices.Sorted(maps.Keys(sound))
	for i, name := range names {
		f.Add(uint8(i), sound[name])
	}
	f.Fuzz(func(t *testing.T, which uint8, content string) {
		changed := maps.Clone(sound)
		changed[names[int(which)%len(names)]] = content
		p, err := read(t, zipped(changed), 2440)
		if err != nil {
			return
		}
		for i, floor := range p.Floors {
			if floor.Name == "" || (floor.Background == nil) != (p.Pictures[i] == nil) {
				t.Errorf("unusable floor %+v", floor)
			}
		}
	})
}

// The upper plan is drawn a quarter turn clockwise, at another scale, with a panel that points to its top.
func TestAlignmentPointsTurnAFloorWithItsAntennas(t *testing.T) {
	m := members()
	m["referencePoints.json"] = `{"referencePoints": [
		{"projections": [{"floorPlanId": "g", "coord": {"x": 0, "y": 100}}, {"floorPlanId": "up", "coord": {"x": 0, "y": 0}}]},
		{"projections": [{"floorPlanId": "g", "coord": {"x": 200, "y": 100}}, {"floorPlanId": "up", "coord": {"x": 0, "y": 100}}]}]}`
	m["simulatedRadios.json"] = `{"simulatedRadios": [{"accessPointId": "1", "transmitPower": 10, "antennaTypeId": "p", "antennaDirection": 0, "antennaTilt": -10}]}`
	m["antennaTypes.json"] = `{"antennaTypes": [{"id": "p", "name": "Panel", "directional": true,
		"hplane": {"gains": [{"angle": 0, "gain": 6}, {"angle": 90, "gain": -4}, {"angle": 180, "gain": -14}, {"angle": 270, "gain": -2}]},
		"eplane": {"alignmentAngle": 90, "gains": [{"angle": 0, "gain": 1}, {"angle": 90, "gain": 6}, {"angle": 180, "gain": -9}, {"angle": 270, "gain": -14}]}}]}`
	p, err := read(t, zipped(m), 2440)
	if err != nil {
		t.Fatal(err)
	}
	tx := p.Transmitters[0]
	if math.Hypot(tx.X-5, tx.Y-10) > 1e-6 || tx.Aim != (site.Aim{Type: "Panel", AzimuthDeg: 270, TiltDeg: 10}) || *tx.EIRPDBm != 16 || !p.Aligned[1] {
		t.Errorf("got %+v", tx)
	}
	if panel := p.Patterns["Panel"]; panel.Horizontal[90] != 10 || panel.Vertical[0] != 0 || panel.Vertical[90] != 5 || panel.Vertical[270] != 15 {
		t.Errorf("it loses %g dB to the right, %g below and %g above", panel.Horizontal[90], panel.Vertical[90], panel.Vertical[270])
	}
}
