GO        ?= go
VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null)
TESTFLAGS ?=
FUZZTIME  ?= 20s
GOLANGCI  ?= $(GO) run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
PLATFORMS := linux/amd64 linux/arm64 windows/amd64 darwin/arm64
LDFLAGS   := -s -w -X github.com/wallfit/wallfit/internal/base/version.stamped=$(VERSION)

packages_with = $(sort $(dir $(shell grep -rl --include='*_test.go' '^func $(1)' .)))

.PHONY: build demo test race lint typecheck bench simulations sweep fuzz pictures dist wine clean

build: ## bin/wallfit
	CGO_ENABLED=0 $(GO) build -ldflags '$(LDFLAGS)' -o bin/ ./cmd/wallfit

demo: build ## the whole job on a simulated building
	bin/wallfit demo

test: ## every quick test, then what was skipped and how to get it
	$(GO) run ./internal/dev/tools/runtests -timeout 60m $(TESTFLAGS) ./...

# The packages whose goroutines share state. The others are left out, as the race detector makes whole jobs ten times slower.
RACED := ./instrument/... ./surveys/... ./calibrate/... ./planner/... ./internal/base/parallel ./internal/page

race: ## those packages' tests again, under the race detector; needs a C compiler
	CGO_ENABLED=1 $(GO) test -race -timeout 60m ./internal/walk/... # alone, as it meets real deadlines
	CGO_ENABLED=1 $(GO) test -race -timeout 60m $(RACED)

lint: ## gofmt, go vet for each platform, golangci-lint
	@unformatted=$$(gofmt -l cmd calibrate instrument internal planner surveys); \
		test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	for platform in $(PLATFORMS); do \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} $(GO) vet ./... || exit 1; done
	$(GOLANGCI) run ./...

typecheck: ## the page's JavaScript; needs npm
	npm ci --no-audit --no-fund
	npx tsc

bench: ## speed and memory, one package at a time so that they do not share cores
	$(GO) test -p 1 -timeout 60m -run '^$$' -bench . -benchtime 1x $(call packages_with,Benchmark)

simulations: ## the long simulations and sweeps behind the figures in docs/
	WALLFIT_LONG=1 $(GO) test -p 1 -timeout 3h -run '^TestLong' -v $(call packages_with,TestLong)

sweep: ## the planner's swarm size and grid density, over several seeds
	WALLFIT_LONG=1 $(GO) test -timeout 1h -run '^TestLongSweep' -v ./planner

fuzz: ## every fuzz target, for FUZZTIME each
	grep -ro --include='*_test.go' '^func Fuzz[A-Za-z0-9]*' . | while IFS=': ' read -r file _ name; do \
		$(GO) test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) "$$(dirname $$file)" || exit 1; done

pictures: build ## the manual's pictures, from the demo
	internal/dev/tools/pictures.sh

dist: ## archives and checksums in dist/
	$(GO) run ./internal/dev/tools/dist -version '$(VERSION)' -ldflags '$(LDFLAGS)' $(PLATFORMS)

wine: ## what Wine can run of the Windows build; needs Debian
	.ci/wine

clean:
	rm -rf bin dist node_modules
