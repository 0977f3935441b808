package export

import (
	"fmt"
	"strconv"
)

const python = `# pip install dwave-samplers
import json
import dimod
from dwave.samplers import SimulatedAnnealingSampler

with open(%s, encoding="utf-8") as file:
    bqm = dimod.BinaryQuadraticModel.from_serializable(json.load(file))
samples = SimulatedAnnealingSampler().sample(bqm, num_reads=100)
with open("samples.json", "w") as file:
    json.dump(samples.to_serializable(), file)
`

// Python returns a program that samples a dimod or Ising export, and saves the samples in a form that `decode` reads.
func Python(fileName string) string {
	// Go's escapes mean the same in Python.
	return fmt.Sprintf(python, strconv.Quote(fileName))
}
