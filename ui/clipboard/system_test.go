package clipboard

import (
	"os"
	"strings"
	"testing"

	"fhauth/session/testkit"
)

func TestTheLimitOnReadingCountsUnitsOfUTF16(t *testing.T) {
	for character, units := range map[string]int{"x": 1, "山": 1, "😀": 2} {
		fitting := strings.Repeat(character, maxWindowsRead/units-1)
		testkit.Equal(t, character+" below the limit", mayBeCutShort(fitting), false)
		testkit.Equal(t, character+" at the limit", mayBeCutShort(fitting+character), true)
	}
}

func TestTheLocaleIsUTF8OnlyDuringTheCall(t *testing.T) {
	locale := func() (string, error) { return os.Getenv("LC_ALL"), nil }

	t.Setenv("LC_ALL", "C")
	during, err := inUTF8Locale(locale)
	testkit.Must(t, err)
	testkit.Equal(t, "during", during, "en_US.UTF-8")
	testkit.Equal(t, "after", os.Getenv("LC_ALL"), "C")

	testkit.Must(t, os.Unsetenv("LC_ALL"))
	_, err = inUTF8Locale(locale)
	testkit.Must(t, err)
	_, isSet := os.LookupEnv("LC_ALL")
	testkit.Equal(t, "set afterwards", isSet, false)
}
