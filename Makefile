# `make help` lists the targets. Each gets what it needs first.

PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
PKG ?= ./...
BENCH ?= .
GOLANGCI_VERSION := 2.15.0

# Property tests draw the same cases on every run, unless another seed is asked for.
export RAPID_SEED ?= 1

COMMIT := $(shell git rev-parse --short HEAD 2>/dev/null)
GO_FLAGS := -trimpath -buildvcs=false
LINK_FLAGS := -X quboscope/internal/version.commit=$(COMMIT)
GO_BUILD := go build $(GO_FLAGS) -ldflags '$(LINK_FLAGS)'
GO_TEST := go test $(GO_FLAGS) -timeout 60m
EXE = $(shell go env GOEXE)

NPM_PACKAGES := node_modules/.package-lock.json
BUNDLE := web/static/bundle/manifest.json
GOLANGCI := $(if $(findstring version $(GOLANGCI_VERSION) ,$(shell golangci-lint version 2>/dev/null)),golangci-lint,bin/tools/golangci-lint-$(GOLANGCI_VERSION))

.PHONY: build run test race lint generate bench install uninstall dist setup clean help build-tools
.DELETE_ON_ERROR:

build: $(BUNDLE) ## Build bin/quboscope and bin/fzn-qubo
	$(GO_BUILD) -o bin/quboscope$(EXE) ./cmd/web
	$(GO_BUILD) -o bin/fzn-qubo$(EXE) ./cmd/fzn-qubo

run: build ## Serve the workbench; ARGS='--addr 127.0.0.1:9000' passes flags
	bin/quboscope $(ARGS)

test: setup ## Run the tests, those in Chromium and MiniZinc included; PKG and TESTFLAGS narrow them
	$(GO_TEST) $(TESTFLAGS) $(PKG)

race: setup ## Run the tests under the race detector
	@scripts/need gcc
	$(GO_TEST) -race $(TESTFLAGS) $(PKG)

lint: $(NPM_PACKAGES) $(filter bin/%,$(GOLANGCI)) ## Run golangci-lint, Biome and the TypeScript compiler
	$(GOLANGCI) run $(PKG)
	npm run --silent lint -- --error-on-warnings
	npm run --silent check

generate: | build-tools ## Write the committed templ code and assembly again
	go tool templ generate -path web
	go generate ./...

bench: setup ## Run the benchmarks, one package at a time; PKG and BENCH narrow them
	$(GO_TEST) -p 1 -run '^$$' -bench '$(BENCH)' $(TESTFLAGS) $(PKG)

install: build ## Copy both programs to PREFIX/bin
	mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/quboscope$(EXE) bin/fzn-qubo$(EXE) '$(DESTDIR)$(PREFIX)/bin'
	@case ":$$PATH:" in *':$(PREFIX)/bin:'*) ;; *) echo 'Add $(PREFIX)/bin to your PATH to call them by name.' ;; esac

uninstall: ## Remove them from there
	rm -f '$(DESTDIR)$(PREFIX)/bin/quboscope$(EXE)' '$(DESTDIR)$(PREFIX)/bin/fzn-qubo$(EXE)'

dist: $(BUNDLE) ## Pack an archive for each of PLATFORMS into dist/
	rm -rf dist
	go run $(GO_FLAGS) ./scripts/dist -ldflags '-s -w $(LINK_FLAGS)' $(PLATFORMS)

setup: $(BUNDLE) ## Get all that the tests need
	@scripts/need chromium minizinc fzn-gecode

clean: ## Remove all that was built or fetched
	rm -rf bin dist node_modules web/static/bundle

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  %-10s %s\n", $$1, $$2 }' Makefile

build-tools:
	@scripts/need go node npm

$(NPM_PACKAGES): package.json package-lock.json | build-tools
	@echo 'Installing the npm packages into node_modules.'
	npm ci --include=dev --no-audit --no-fund

# Folders are listed too, so that deleting a file counts as a change.
$(BUNDLE): $(NPM_PACKAGES) web/build.mjs $(shell find web/src web/static/css)
	npm run --silent build

bin/tools/golangci-lint-$(GOLANGCI_VERSION): | build-tools
	@echo 'Building golangci-lint $(GOLANGCI_VERSION) into bin/tools; this takes a few minutes, once.'
	GOBIN='$(CURDIR)/bin/tools' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_VERSION)
	mv bin/tools/golangci-lint $@
