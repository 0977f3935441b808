package runs

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/sampler"
)

// MostReads keeps a run's samples few enough for a page to hold and to rank again.
const MostReads = 10_000

// Settings are a sampler's settings as a person typed them. An empty one takes its default.
type Settings struct {
	Sampler string `json:"sampler,omitempty"`
	Reads   Typed  `json:"reads,omitempty"`
	Sweeps  Typed  `json:"sweeps,omitempty"`
	// Hot and Cold are temperatures in the objective's units, so they keep their meaning when the scale changes.
	Hot  Typed `json:"hot,omitempty"`
	Cold Typed `json:"cold,omitempty"`
	Seed Typed `json:"seed,omitempty"`
}

// Typed is the text of a number. In JSON it is a string or a number.
type Typed string

// UnmarshalJSON keeps a number's digits, which a float would not.
func (t *Typed) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte(`"`)) || string(data) == "null" {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = Typed(data)
	return nil
}

// Ignored names the settings that mean nothing to a sampler.
func Ignored(by sampler.Sampler) (names []string) {
	if !by.UsesSweeps {
		names = append(names, "sweeps", "seed")
	}
	if !by.UsesBeta {
		names = append(names, "hot", "cold")
	}
	return names
}

// heededBy empties the ignored settings, so that a field which the page has switched off cannot be refused.
func (s Settings) heededBy(chosen sampler.Sampler) Settings {
	fields := map[string]*Typed{"sweeps": &s.Sweeps, "seed": &s.Seed, "hot": &s.Hot, "cold": &s.Cold}
	for _, name := range Ignored(chosen) {
		*fields[name] = ""
	}
	return s
}

// config reads the settings for a QUBO of some scale. Its errors are a [*fault.Error].
func (s Settings) config(scale int64) (sampler.Config, error) {
	reads, badReads := s.Reads.whole("number of reads", 1, MostReads)
	sweeps, badSweeps := s.Sweeps.whole("number of sweeps", 1, sampler.MaxSweeps)
	seed, badSeed := s.Seed.whole("seed", 0, math.MaxUint64)
	hot, badHot := s.Hot.temperature("hot")
	cold, badCold := s.Cold.temperature("cold")
	if err := cmp.Or(badReads, badSweeps, badSeed, badHot, badCold); err != nil {
		return sampler.Config{}, err
	}
	config := sampler.Config{Sampler: s.Sampler, Reads: int(reads), Sweeps: int(sweeps), Seed: seed}
	switch {
	case (hot == 0) != (cold == 0):
		return config, fault.New(fault.Unsupported, "there is only one temperature; give both the hot and the cold one, or neither to have them chosen")
	case hot < cold:
		return config, fault.New(fault.Unsupported, "the hot temperature, %g, is below the cold one, %g; swap them", hot, cold)
	case hot > 0:
		config.BetaHot, config.BetaCold = 1/(hot*float64(scale)), 1/(cold*float64(scale))
	}
	return config, nil
}

// thousands matches a whole number as the page itself writes one.
var thousands = regexp.MustCompile(`^\d{1,3}([,_ ]\d{3})+$`)

func (t Typed) whole(name string, least, most uint64) (uint64, error) {
	text := strings.TrimSpace(string(t))
	if text == "" {
		return 0, nil
	}
	digits := text
	if thousands.MatchString(text) {
		digits = strings.NewReplacer(",", "", "_", "", " ", "").Replace(text)
	}
	n, err := strconv.ParseUint(digits, 10, 64)
	if err != nil || n < least || n > most {
		return 0, fault.New(fault.Malformed, "the %s cannot be %.40q; give a whole number from %d to %d", name, text, least, most)
	}
	return n, nil
}

func (t Typed) temperature(end string) (float64, error) {
	const lowest, highest = 1e-12, 1e20
	text := strings.TrimSpace(string(t))
	if text == "" {
		return 0, nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= lowest && value <= highest) {
		return 0, fault.New(fault.Malformed, "the %s temperature cannot be %.40q; give a positive number such as 20 or 0.5, from %g to %g",
			end, text, lowest, highest)
	}
	return value, nil
}
