VERSION ?= $(shell git describe --tags --match 'v[0-9]*' 2>/dev/null || echo v0.0.0+$$(git rev-parse --short HEAD 2>/dev/null || echo unknown))
BUILD   := -trimpath -ldflags '-s -w -X fhauth/flows.Version=$(VERSION:v%=%)'
LINT    := bin/golangci-lint-v2.15.0/golangci-lint
NFPM    := bin/nfpm-v2.48.0/nfpm

.PHONY: build run install test e2e windows arm64 lint fuzz bench dist screenshots clean

build:
	CGO_ENABLED=0 go build $(BUILD) -o bin/fhauth .

run: build
	@bin/fhauth $(ARGS)

install:
	CGO_ENABLED=0 go install $(BUILD) .

test:
	go test $(TESTFLAGS) ./...

# Needs the Debian packages that .ci/run installs.
e2e:
	go test -count=1 -tags e2e ./ui/e2e

# These need Linux on amd64, and Debian packages too.
windows arm64:
	.ci/$@

lint: $(LINT)
	go vet -tags e2e ./...
	$(LINT) run

FUZZTIME ?= 1m
fuzz:
	@set -e; grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | while IFS=': ' read -r file _ name; do \
		go test -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x "$$(dirname "$$file")"; done

# Needs Linux, curl, jq and Debian's jwt.
bench:
	go test -p 1 -run '^$$' -bench . -benchtime 3s -timeout 30m ./ui/bench ./ui

dist: build $(NFPM)
	.ci/dist '$(VERSION:v%=%)' $(NFPM)

screenshots: build
	screenshots/take bin/fhauth

clean:
	rm -rf bin dist

$(LINT):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(@D:bin/golangci-lint-%=%)

$(NFPM):
	GOBIN='$(CURDIR)/$(@D)' go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(@D:bin/nfpm-%=%)
