package pipeline

import (
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"

	"quboscope/internal/fault"
	"quboscope/internal/pipeline/encode"
	"quboscope/internal/pipeline/penalty"
)

// Profile names a way of turning a model into penalties.
type Profile string

// The profiles.
const (
	Compact Profile = "compact"
	Paper   Profile = "paper"
)

// WeightMode says where the groups' weights come from.
type WeightMode string

// The weight modes. The zero value leaves it to the caller: proven, except when solving.
const (
	Proven  WeightMode = "proven"
	Tuned   WeightMode = "tuned"
	Uniform WeightMode = "uniform"
)

// Options are the conversion options of the command line, the API and the page. The zero value is the default.
// As a query and as JSON they bear the flags' names: {"profile": "paper", "weight": ["one-hot:q=2"]}.
type Options struct {
	Profile  Profile // empty for Compact
	Encoding encode.Choice
	Weights  WeightMode
	Uniform  penalty.Weight // when Weights is Uniform
	// Weight overrides that by target: a group's name, constraint:N (counted from 1) or line:N.
	Weight map[string]penalty.Weight
}

// Field is one option.
type Field struct {
	Name, Usage string
	Choices     []string // for completion; other values may be allowed
	Repeatable  bool

	set func(o *Options, value string) error
	get func(o Options) []string // none for the default
}

var fields = []Field{
	{
		Name: "profile", Usage: "compact (default), or paper for the paper's literal expansions",
		Choices: []string{string(Compact), string(Paper)}, set: (*Options).setProfile,
		get: func(o Options) []string { return unless(string(o.Profile), string(Compact)) },
	},
	{
		Name: "encoding", Usage: "one of " + strings.Join(encodingNames(), ", ") + "; or NAME=ENCODING for one variable or array",
		Choices: encodingNames(), Repeatable: true, set: (*Options).setEncoding,
		get: func(o Options) []string {
			return append(unless(string(o.Encoding.Default), string(encode.Auto)),
				pairs(o.Encoding.Named, func(k encode.Kind) string { return string(k) })...)
		},
	},
	{
		Name: "weights", Usage: "proven (default, except when solving), tuned, or one number for all groups",
		Choices: []string{string(Proven), string(Tuned)}, set: (*Options).setWeights,
		get: func(o Options) []string {
			if o.Weights == Uniform {
				return []string{o.Uniform.String()}
			}
			return unless(string(o.Weights), "")
		},
	},
	{
		Name: "weight", Usage: "GROUP=NUMBER, constraint:N=NUMBER or line:N=NUMBER, on top of --weights",
		Repeatable: true, set: (*Options).setWeight,
		get: func(o Options) []string { return pairs(o.Weight, penalty.Weight.String) },
	},
}

// Fields lists the options.
func Fields() []Field { return slices.Clone(fields) }

// Set sets the option of some name. Copies of o made earlier keep their values.
func (o *Options) Set(name, value string) error {
	at := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name })
	if at < 0 {
		return fault.New(fault.Malformed, "there is no option %.40q; use profile, encoding, weights or weight", name)
	}
	return fields[at].set(o, value)
}

// ParseOptions reads a query. Any key that is not an option is an error, so remove your own first.
func ParseOptions(query url.Values) (Options, error) {
	var o Options
	for _, name := range slices.Sorted(maps.Keys(query)) {
		for _, value := range query[name] {
			if err := o.Set(name, value); err != nil {
				return Options{}, err
			}
		}
	}
	return o, nil
}

// Query returns the options that differ from the default, in one canonical order.
func (o Options) Query() url.Values {
	query := url.Values{}
	for _, field := range fields {
		if values := field.get(o); len(values) > 0 {
			query[field.Name] = values
		}
	}
	return query
}

// Unweighted returns the options that decide the bits and the layers.
func (o Options) Unweighted() Options { return Options{Profile: o.Profile, Encoding: o.Encoding} }

// MarshalJSON writes the query, with a list for each option that may repeat.
func (o Options) MarshalJSON() ([]byte, error) {
	object := map[string]any{}
	for _, field := range fields {
		if values := field.get(o); len(values) > 0 && field.Repeatable {
			object[field.Name] = values
		} else if len(values) > 0 {
			object[field.Name] = values[0]
		}
	}
	return json.Marshal(object)
}

// UnmarshalJSON reads an object whose values are strings or lists of strings.
func (o *Options) UnmarshalJSON(data []byte) (err error) {
	malformed := fault.New(fault.Malformed, `the options must be an object of strings or lists of strings, such as {"profile": "paper"}`)
	var object map[string]json.RawMessage
	if json.Unmarshal(data, &object) != nil {
		return malformed
	}
	query := url.Values{}
	for name, raw := range object {
		values := make([]string, 1)
		if json.Unmarshal(raw, &values[0]) != nil && json.Unmarshal(raw, &values) != nil {
			return malformed
		}
		query[name] = values
	}
	*o, err = ParseOptions(query)
	return err
}

func (o *Options) setProfile(value string) error {
	if _, known := profiles[Profile(value)]; !known {
		return fault.New(fault.Malformed, "there is no profile %.40q; use compact or paper", value)
	}
	o.Profile = Profile(value)
	return nil
}

func (o *Options) setEncoding(value string) error {
	name, kind, named := cutLast(value)
	if !slices.Contains(encodingNames(), kind) {
		return fault.New(fault.Malformed, "there is no encoding %.40q; use one of %s", kind, strings.Join(encodingNames(), ", "))
	}
	if named {
		o.Encoding.Named = with(o.Encoding.Named, name, encode.Kind(kind))
	} else {
		o.Encoding.Default = encode.Kind(kind)
	}
	return nil
}

func (o *Options) setWeights(value string) error {
	if mode := WeightMode(value); mode == Proven || mode == Tuned {
		o.Weights, o.Uniform = mode, penalty.Weight{}
		return nil
	}
	weight, err := penalty.ParseWeight(value)
	if err != nil {
		return fault.New(fault.Malformed, "%v, or choose proven or tuned", err)
	}
	o.Weights, o.Uniform = Uniform, weight
	return nil
}

func (o *Options) setWeight(value string) error {
	target, number, found := cutLast(value)
	if !found {
		return fault.New(fault.Malformed, "the weight %.40q names no group; write GROUP=NUMBER", value)
	}
	weight, err := penalty.ParseWeight(number)
	if err == nil {
		o.Weight = with(o.Weight, target, weight)
	}
	return err
}

func encodingNames() []string {
	names := []string{string(encode.Auto)}
	for _, kind := range encode.Kinds() {
		names = append(names, string(kind))
	}
	return names
}

func cutLast(text string) (name, value string, found bool) {
	at := strings.LastIndexByte(text, '=')
	return text[:max(at, 0)], text[at+1:], at > 0
}

// with copies the map, since options are passed by value.
func with[V any](m map[string]V, key string, value V) map[string]V {
	changed := make(map[string]V, len(m)+1)
	maps.Copy(changed, m)
	changed[key] = value
	return changed
}

func pairs[V any](m map[string]V, show func(V) string) []string {
	var list []string
	for _, name := range slices.Sorted(maps.Keys(m)) {
		list = append(list, name+"="+show(m[name]))
	}
	return list
}

func unless(value, standard string) []string {
	if value == "" || value == standard {
		return nil
	}
	return []string{value}
}
