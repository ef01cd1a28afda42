package session_test

import (
	"strings"
	"testing"
	"time"

	"fhauth/session"
	"fhauth/session/testkit"
)

var noon = testkit.Noon

func hourLifetime() session.Lifetime {
	return session.NewLifetime(session.Grant{Sent: noon, ExpiresIn: time.Hour}, true)
}

func TestStateOnBothSidesOfEachEdge(t *testing.T) {
	for after, want := range map[time.Duration]session.State{
		0:                    session.Valid,
		3240*time.Second - 1: session.Valid,
		3240 * time.Second:   session.Refreshable,
		time.Hour - 1:        session.Refreshable,
		time.Hour:            session.Expired,
	} {
		testkit.Equal(t, after.String(), hourLifetime().State(noon.Add(after)), want)
	}
}

func TestWithoutRefreshThereIsNoWindow(t *testing.T) {
	life := session.NewLifetime(session.Grant{Sent: noon, ExpiresIn: time.Hour}, false)
	testkit.Equal(t, "state", life.State(noon.Add(59*time.Minute)), session.Valid)
	testkit.Equal(t, "window", life.RefreshAt(), time.Time{})
}

func TestDeadline(t *testing.T) {
	in := noon.Add
	cases := map[string]struct {
		grant  session.Grant
		want   time.Time
		differ bool
	}{
		"both agree": {
			grant: session.Grant{ExpiresIn: time.Hour, Exp: in(time.Hour + 2*time.Second)},
			want:  in(time.Hour),
		},
		"exp is earlier": {
			grant:  session.Grant{ExpiresIn: time.Hour, Exp: in(time.Minute)},
			want:   in(time.Minute),
			differ: true,
		},
		"exp is later": {
			grant:  session.Grant{ExpiresIn: time.Hour, Exp: in(24 * time.Hour)},
			want:   in(time.Hour),
			differ: true,
		},
		"server 3 h behind": {
			grant: session.Grant{ExpiresIn: time.Hour, Exp: in(-2 * time.Hour), Offset: -3 * time.Hour},
			want:  in(time.Hour),
		},
		"expiresAt ignored": {
			grant: session.Grant{Exp: in(time.Hour), ExpiresAt: in(time.Minute)},
			want:  in(time.Hour),
		},
		"only expiresAt": {
			grant: session.Grant{ExpiresAt: in(time.Minute)},
			want:  in(time.Minute),
		},
		"nothing is known": {},
	}

	for name, c := range cases {
		c.grant.Sent = noon
		life := session.NewLifetime(c.grant, true)
		testkit.Equal(t, name, life.Deadline, c.want)
		testkit.Equal(t, name+": clocks differ", life.ClocksDiffer(), c.differ)
	}
}

func TestClockOffsetCountsOnlyOverFiveSeconds(t *testing.T) {
	received := noon.Add(700 * time.Millisecond)
	for lead, want := range map[time.Duration]time.Duration{
		5 * time.Second:   0,
		-5 * time.Second:  0,
		6 * time.Second:   6 * time.Second,
		-90 * time.Second: -90 * time.Second,
	} {
		testkit.Equal(t, lead.String(), session.ClockOffset(noon.Add(lead), received), want)
	}
	testkit.Equal(t, "no Date", session.ClockOffset(time.Time{}, received), 0)
}

func TestRenewalNeedsMoreThanFiveSeconds(t *testing.T) {
	for gain, want := range map[time.Duration]bool{
		-time.Minute:    false,
		5 * time.Second: false,
		6 * time.Second: true,
	} {
		next := session.NewLifetime(session.Grant{Sent: noon.Add(gain), ExpiresIn: time.Hour}, true)
		testkit.Equal(t, gain.String(), next.Extends(hourLifetime()), want)
	}
}

// A deadline with a monotonic reading would stand still while a laptop sleeps.
func TestDeadlineIsAWallTime(t *testing.T) {
	life := session.NewLifetime(session.Grant{Sent: time.Now(), ExpiresIn: time.Hour}, true)
	if strings.Contains(life.Deadline.String(), "m=") {
		t.Errorf("the deadline %v has a monotonic reading", life.Deadline)
	}
}

func TestAutoRefreshBacksOffAndStops(t *testing.T) {
	s := session.Session{Lifetime: hourLifetime()}
	var tries []int
	for second := range 4000 {
		now := noon.Add(time.Duration(second) * time.Second)
		if s.AutoRefreshDue(now) {
			tries = append(tries, second)
			s.Attempts++
			s.LastAttempt = now
		}
	}
	testkit.Equal(t, "seconds", tries, []int{3330, 3360, 3420, 3540})
}
