package jobs

import (
	"context"
	"slices"
	"sort"
	"time"
)

// Job is a submitted job.
type Job struct {
	request   Request
	queue     *Queue
	mailbox   *Mailbox
	controls  Controls
	ctx       context.Context
	cancel    context.CancelFunc
	submitted time.Time

	// The queue's lock guards these.
	due      time.Time
	told     Event
	attempts int
}

// Next waits for the next event. Done always comes, also when the job was abandoned, and then repeats.
func (j *Job) Next() Event {
	for {
		if event, found := j.mailbox.Take(); found {
			return event
		}
		<-j.mailbox.Wake()
	}
}

// Stop ends the job early. What its handler has so far still arrives as the result.
func (j *Job) Stop() {
	j.controls.Set(Stop)
	j.queue.withdraw(j, ErrStopped)
}

// Pause holds the job at its next frame, or lets it go on. A paused job leaves its seat to others.
func (j *Job) Pause(paused bool) {
	if paused {
		j.controls.Set(Pause)
	} else {
		j.controls.Set(Go)
	}
}

// line is the jobs that wait in one lane, in the order in which they are due.
type line struct {
	jobs     []*Job
	bytes    int
	deserted bool // no worker is there
	wake     chan struct{}
}

func (l *line) insert(job *Job) {
	at := sort.Search(len(l.jobs), func(i int) bool { return l.jobs[i].due.After(job.due) })
	l.jobs = slices.Insert(l.jobs, at, job)
	l.bytes += len(job.request.Payload)
	job.told = Event{}
	l.announce()
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (l *line) pop() *Job {
	if len(l.jobs) == 0 {
		return nil
	}
	job := l.jobs[0]
	l.remove(0)
	return job
}

func (l *line) remove(at int) {
	l.bytes -= len(l.jobs[at].request.Payload)
	l.jobs = slices.Delete(l.jobs, at, at+1)
	l.announce()
}

// announce tells each job whose standing has changed.
func (l *line) announce() {
	for i, job := range l.jobs {
		news := Event{Kind: Queued, Place: i + 1}
		if l.deserted {
			news = Event{Kind: NoWorker}
		}
		if news.Kind != job.told.Kind || news.Place != job.told.Place {
			job.told = news
			job.mailbox.Put(news)
		}
	}
}
