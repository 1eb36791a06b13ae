package esx

import (
	"cmp"
	"math"
	"slices"

	"github.com/wallfit/wallfit/internal/base/words"
	"github.com/wallfit/wallfit/internal/radio/pattern"
	"github.com/wallfit/wallfit/surveys/site"
)

type accessPoint struct {
	record
	Name     string
	Mine     *bool
	Location location
}

type radio struct {
	record
	AccessPointID, AntennaTypeID, RadioTechnology string
	AntennaMounting                               string
	AntennaDirection, AntennaTilt                 float64 // degrees
	Enabled                                       *bool
	TransmitPower, AntennaHeight                  *float64
	Channel                                       [1]float64 // the first is the primary
	ChannelMHz                                    [1]float64 `json:"channelByCenterFrequencyDefinedNarrowChannels"`
}

// frequencyMHz follows the channel numbering of IEEE 802.11. It is 0 if the radio gives no clue.
func (r radio) frequencyMHz(antenna antennaType) float64 {
	switch channel := r.Channel[0]; {
	case r.ChannelMHz[0] > 0:
		return r.ChannelMHz[0]
	case channel <= 0:
		return bandsMHz[antenna.FrequencyBand]
	case channel > 2000: // some versions put the frequency here
		return channel
	case antenna.FrequencyBand == "SIX":
		return 5950 + 5*channel
	case channel == 14:
		return 2484
	case channel < 14:
		return 2407 + 5*channel
	}
	return 5000 + 5*r.Channel[0]
}

// readAccessPoints makes a transmitter of each placed access point, with its Wi-Fi radio nearest to the frequency.
func (in *reader) readAccessPoints() {
	antennas := byID(list[antennaType](in.archive, "antennaTypes"))
	apart := func(r radio) float64 {
		return distanceMHz(r.frequencyMHz(antennas[r.AntennaTypeID]), in.options.FrequencyMHz)
	}
	radios := map[string]radio{}
	for _, r := range list[radio](in.archive, "simulatedRadios") {
		best, found := radios[r.AccessPointID]
		if cmp.Or(r.RadioTechnology, "IEEE802_11") == "IEEE802_11" && (r.Enabled == nil || *r.Enabled) && (!found || apart(r) < apart(best)) {
			radios[r.AccessPointID] = r
		}
	}
	points := list[accessPoint](in.archive, "accessPoints")
	slices.SortStableFunc(points, func(a, b accessPoint) int {
		return cmp.Or(cmp.Compare(len(a.Name), len(b.Name)), cmp.Compare(a.Name, b.Name)) // AP-9 before AP-10
	})
	names, powered := uniqueNames{}, 0
	aimed := &aims{names: uniqueNames{}, nameOf: map[string]string{}, patterns: map[string]*pattern.Pattern{}}
	for _, ap := range points {
		plan := in.plans[ap.Location.FloorPlanID]
		if plan == nil || plan.MetersPerUnit == 0 || ap.Mine != nil && !*ap.Mine {
			continue
		}
		r, at := radios[ap.ID], plan.point(ap.Location)
		antenna := antennas[r.AntennaTypeID]
		tx := site.Transmitter{ID: names.take(ap.Name, "AP"), FrequencyMHz: r.frequencyMHz(antenna), Aim: aimed.aim(r, antenna, plan),
			Place: site.Place{X: at.X, Y: at.Y, Z: r.AntennaHeight, Floor: in.Floors[plan.index].Name}}
		// One figure cannot describe a beam, so without its pattern a directional antenna's level is left to the fit.
		if peakDBi, known := antenna.peakDBi(); r.TransmitPower != nil && known && (!antenna.Directional || tx.Type != "") {
			tx.EIRPDBm = new(math.Round((*r.TransmitPower+peakDBi)*10) / 10)
			powered++
		}
		in.Transmitters = append(in.Transmitters, tx)
	}
	if taken := len(in.Transmitters); taken > 0 {
		in.notef("%s now %s. With an EIRP: %d, taken as the radio's power plus its antenna's peak gain; check it in site.yaml.",
			words.Count(taken, "access point")+words.Agree(taken, " is", " are"), words.Agree(taken, "a transmitter", "transmitters"), powered)
	}
	in.remarkOnAims(aimed)
	if left := len(points) - len(in.Transmitters); left > 0 {
		in.notef("Left out, being a neighbour's or on no scaled floor of this import: %s.", words.Count(left, "access point"))
	}
}
