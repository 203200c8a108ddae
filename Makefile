# Development tools are installed into .tools, and stay out of go.mod.
TEMPL_VERSION    := v0.3.1118
GOLANGCI_VERSION := v2.15.0

TOOLS    ?= $(CURDIR)/.tools
TEMPL    := $(TOOLS)/templ-$(TEMPL_VERSION)/templ
GOLANGCI := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
VERSION  ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
NEED     := scripts/need

.PHONY: run build generate docs screenshots test test-go test-browser soak bench lint lint-generated lint-go lint-js dist

run: build ## Start the demo
	bin/portal demo

build: ## Build bin/portal
	@$(NEED) go gcc
	go build -ldflags "-X main.version=$(VERSION)" -o bin/portal ./cmd/portal

generate: $(TEMPL) ## Turn .templ files into Go
	$(TEMPL) generate -log-level warn

docs: ## Regenerate the pages of docs/ that come from the code
	go test ./cmd/portal ./domain/aval -run TestDocs -update

screenshots: build node_modules ## Retake the pictures in docs/
	@$(NEED) chromium
	node e2e/support/screenshots.js

test: test-go test-browser ## Run all tests

# These run again on PostgreSQL: storage, delivery, the crawl of all pages, AvaL, the API, logins and imports.
ON_POSTGRES ?= ./repo/... ./domain/report ./domain/imports ./handlers ./handlers/aval ./handlers/api ./handlers/auth ./handlers/files

# Some tests mostly wait, so more packages run at once than there are cores. 'make lint' vets.
GO_TEST := go test -vet=off -timeout 30m -p $$(($$(getconf _NPROCESSORS_ONLN) + 1))

test-go:
	@$(NEED) go gcc xmllint pdftotext
	scripts/with-postgres sh -c '$(GO_TEST) ./... && PORTAL_TEST_DATABASE=postgres $(GO_TEST) $(ON_POSTGRES)'

test-browser: build node_modules
	@$(NEED) chromium
	npx playwright test

soak: ## The crash test at full size, on both databases
	PORTAL_TEST_SOAK=1 scripts/with-postgres go test ./cmd/portal/crashtest -v -count 1 -timeout 3h

bench: ## Measure the goals of docs/performance.md; RECORDS=100000 is quicker
	go test ./cmd/portal/bench -run '^$$' -bench . -benchtime 1x -timeout 3h -records $(or $(RECORDS),1000000)

dist: ## Build the tarball and the Debian package into dist/
	@$(NEED) go gcc dpkg-deb
	scripts/dist $(VERSION)

lint: lint-generated lint-go lint-js ## Run all linters

lint-generated: $(TEMPL)
	$(TEMPL) generate -check -log-level warn

lint-go: $(GOLANGCI)
	go vet ./...
	$(GOLANGCI) run

lint-js: node_modules
	npx eslint .
	npx tsc

node_modules: package-lock.json
	@$(NEED) npm
	npm ci --no-audit --no-fund
	@touch $@

$(TEMPL):
	GOBIN=$(@D) go install github.com/a-h/templ/cmd/templ@$(TEMPL_VERSION)

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)
