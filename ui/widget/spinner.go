package widget

import "time"

// SpinnerInterval is how long each frame of the spinner stands.
const SpinnerInterval = 200 * time.Millisecond

// Spinner is the sign that work is under way, as it looks at a moment.
func Spinner(now time.Time) string {
	frames := []string{"●··", "·●·", "··●", "·●·"}
	step := now.UnixMilli() / SpinnerInterval.Milliseconds()
	return frames[step%int64(len(frames))]
}
