package diagnose

import (
	"sync"

	"fhauth/flows/evidence/capture"
)

// A batch ends at either bound. It is small enough to stay in a processor's cache.
const (
	maxBatchItems = 256
	maxBatchBytes = 256 << 10
)

// queue stands before the judge, so that one batch of items is made into subjects on
// a second processor while the batch before it is judged. The order stays the same.
type queue struct {
	judge *judge

	waiting []capture.Item
	bytes   int

	preparing sync.WaitGroup
	prepared  []*subject // once preparing is done
}

func (q *queue) add(item capture.Item) {
	q.waiting = append(q.waiting, item)
	q.bytes += len(item.Token) + len(item.Request.URL) + len(item.Request.Body)
	for _, header := range item.Request.Headers {
		q.bytes += len(header.Value)
	}
	if item.Response != nil {
		q.bytes += len(item.Response.Body)
	}

	if len(q.waiting) == maxBatchItems || q.bytes >= maxBatchBytes {
		q.advance()
	}
}

// advance starts on the items that wait, and judges those that were started before.
func (q *queue) advance() {
	q.preparing.Wait()
	ready := q.prepared

	items := q.waiting
	q.waiting = make([]capture.Item, 0, len(items))
	q.bytes = 0
	q.prepared = make([]*subject, len(items))
	q.preparing.Go(func() {
		for i, item := range items {
			q.prepared[i] = newSubject(item, q.judge.options)
		}
	})

	for _, s := range ready {
		q.judge.addSubject(s)
	}
}

// finish must follow the last item.
func (q *queue) finish() {
	q.advance()
	q.advance()
	q.preparing.Wait()
}
