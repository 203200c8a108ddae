# Development tools are installed into .tools, and stay out of go.mod.
TEMPL_VERSION    := v0.3.1118
GOLANGCI_VERSION := v2.15.0

TOOLS    ?= $(CURDIR)/.tools
TEMPL    := $(TOOLS)/templ-$(TEMPL_VERSION)/templ
GOLANGCI := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
VERSION  ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
NEED     := scripts/need

.PHONY: run build generate test test-go test-browser lint lint-go lint-js lint-generated

run: build ## Start the demo
	bin/portal demo

build: ## Build bin/portal
	@$(NEED) go gcc
	go build -ldflags "-X main.version=$(VERSION)" -o bin/portal ./cmd/portal

generate: $(TEMPL) ## Turn .templ files into Go
	$(TEMPL) generate -log-level warn

test: test-go test-browser ## Run all tests

test-go:
	@$(NEED) go gcc xmllint pdftotext
	go test ./...

test-browser: build node_modules
	@$(NEED) chromium
	npx playwright test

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
