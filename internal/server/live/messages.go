package live

import (
	"context"
	"encoding/json"
	"errors"

	"quboscope/internal/fault"
	"quboscope/internal/runs"
	"quboscope/internal/server/reply"
)

// The types of command.
const (
	commandAnneal = "anneal"
	commandSweep  = "sweep"
	commandTune   = "tune"
	commandPause  = "pause"
	commandResume = "resume"
	commandStop   = "stop"
	commandCancel = "cancel"
)

// The types of message, beside the kinds of event in package jobs.
const (
	accepted = "accepted"
	failed   = "failed"
)

// command is what a peer sends: an order under an id of its choosing, or a wish for the order of that id.
type command struct {
	ID   uint32 `json:"id"`
	Type string `json:"type"`
	runs.Order
}

// message is what a peer is sent about the order of an id.
type message struct {
	ID      uint32         `json:"id"`
	Type    string         `json:"type"`
	Place   int            `json:"place,omitempty"`
	Data    any            `json:"data,omitempty"`
	Problem *reply.Problem `json:"problem,omitempty"`
}

func failure(ctx context.Context, id uint32, err error) message {
	return message{ID: id, Type: failed, Problem: new(reply.ProblemOf(ctx, err))}
}

// readCommand gives the id, if there is one, also with an error.
func readCommand(data []byte) (command, error) {
	var head struct {
		ID uint32 `json:"id"`
	}
	if json.Unmarshal(data, &head) != nil || head.ID == 0 {
		return command{}, fault.New(fault.Malformed, `the message must be a JSON object with a whole "id" from 1 on, and a "type"`)
	}
	var c command
	err := json.Unmarshal(data, &c)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fault.New(fault.Malformed, "the message's %.60q cannot be a JSON %.40s; see docs/websocket.md", wrong.Field, wrong.Value)
	}
	c.ID = head.ID
	return c, err
}
