package main

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// init calls the generated client from four goroutines, for as many seconds as the argument says.
func init() {
	client, err := NewFinHubClient()
	if err != nil {
		panic(err)
	}
	length, _ := time.ParseDuration(os.Args[1] + "s")
	end := time.Now().Add(length)

	var status atomic.Int32
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for time.Now().Before(end) {
				if _, err := client.Request("GET", "/api/v2/demo/whoami", nil); err != nil {
					fmt.Println(err)
					status.Store(1)
				}
				time.Sleep(100 * time.Millisecond)
			}
		})
	}
	callers.Wait()
	os.Exit(int(status.Load()))
}
