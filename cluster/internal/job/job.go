// Package job runs work on Apache Beam. Every job has one shape: numbered tasks
// emit values under numbered keys, and the values of each key are reduced to one
// result, which returns to the launcher through a work folder.
package job

import (
	"bytes"
	"context"
	"encoding/gob"
)

// A Job is sent to the workers by gob, so its type must be registered. A task
// may run more than once, and must emit the same values every time.
type Job interface {
	// Tasks returns how many tasks there are.
	Tasks() int
	// Map does one task. An error fails its bundle, so a fault in the data, which
	// no retry would cure, belongs in a value. emit keeps the value.
	Map(ctx context.Context, task int, emit Emit) error
}

// Emit sends a value to a key. It is not safe for concurrent use.
type Emit func(key int, value []byte)

// A Reducer is a job in which every task emits one value under every key. In
// any other job, a task emits its result under its own number.
type Reducer interface {
	Job
	// Keys returns how many keys there are.
	Keys() int
	// Reduce turns the values of a key, in the order of their tasks, into a result.
	Reduce(key int, values [][]byte) ([]byte, error)
}

// Encode serialises a result for [Run] to decode.
func Encode[T any](value T) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(&value)
	return buffer.Bytes(), err
}

// Result emits the result of a task in a job that is no [Reducer].
func Result[T any](emit Emit, task int, value T) error {
	encoded, err := Encode(value)
	if err == nil {
		emit(task, encoded)
	}
	return err
}

func decode[T any](encoded []byte) (value T, err error) {
	err = gob.NewDecoder(bytes.NewReader(encoded)).Decode(&value)
	return value, err
}
