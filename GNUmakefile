VERSION ?= 0.3.0

# Tools are pinned here, outside the provider's module graph. Each must build with
# the Go that the workflows install; GoReleaser needs the newest, 1.26.4.
GOLANGCI_LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
TFPLUGINDOCS  := go run github.com/hashicorp/terraform-plugin-docs/cmd/tfplugindocs@v0.25.0
ACTIONLINT    := go run github.com/rhysd/actionlint/cmd/actionlint@v1.7.12
GORELEASER    := go run github.com/goreleaser/goreleaser/v2@v2.17.0

BINARY     := terraform-provider-avara_v$(VERSION)$(shell go env GOEXE)
PLATFORM   := $(shell go env GOOS)_$(shell go env GOARCH)
PLUGIN_DIR ?= $(if $(findstring windows,$(PLATFORM)),$(APPDATA)/terraform.d,$(HOME)/.terraform.d)/plugins
RUNNER     ?= linux_amd64
BUILD_FLAGS := -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
DOCS_FLAGS := --provider-name avara --providers-schema bin/schema.json
SEQUENCES  ?= 5000
SEED       ?= 1
FUZZTIME   ?= 30s

.PHONY: build install zip fmt lint generate check-docs test test-short testacc testacc-live test-model test-year fuzz sandbox demo bench snapshot release schema

build:
	CGO_ENABLED=0 go build $(BUILD_FLAGS) -o bin/$(BINARY) .

# Terraform and OpenTofu search the same folder, each under its own registry's name.
# Older versions stay, as a workspace that is locked to one links to its files.
install: build
	@set -e; for host in registry.terraform.io registry.opentofu.org; do \
		dir="$(PLUGIN_DIR)/$$host/avara-community/avara/$(VERSION)/$(PLATFORM)"; \
		mkdir -p "$$dir"; install bin/$(BINARY) "$$dir"; echo "Installed $$dir"; \
	done
	@echo "Run 'terraform init -upgrade' or 'tofu init -upgrade' in each workspace: its lock file keeps it on the version that it had."

# The zip for a CI runner. A clone always has git, which may be all that can write one.
zip:
	@mkdir -p bin/$(RUNNER)
	CGO_ENABLED=0 GOOS=$(word 1,$(subst _, ,$(RUNNER))) GOARCH=$(word 2,$(subst _, ,$(RUNNER))) \
		go build $(BUILD_FLAGS) -o bin/$(RUNNER)/terraform-provider-avara_v$(VERSION) .
	git archive --add-file bin/$(RUNNER)/terraform-provider-avara_v$(VERSION) -o bin/terraform-provider-avara_$(VERSION)_$(RUNNER).zip HEAD LICENSE

fmt:
	$(GOLANGCI_LINT) fmt
	terraform fmt -recursive examples

lint:
	$(GOLANGCI_LINT) run
	$(ACTIONLINT) .github/workflows/*.yml examples/schedule/*.yml

schema:
	@mkdir -p bin
	go run ./internal/cmd/schema > bin/schema.json

generate: schema
	$(TFPLUGINDOCS) generate $(DOCS_FLAGS)

check-docs: schema
	$(TFPLUGINDOCS) generate $(DOCS_FLAGS) --rendered-website-dir bin/docs > /dev/null
	@diff -r docs bin/docs || { echo 'docs/ is stale: run make generate'; exit 1; }
	$(TFPLUGINDOCS) validate $(DOCS_FLAGS)

# make lint runs vet. Tests with the real CLI spend much of their time waiting, so more run than
# there are cores. The race detector takes the packages that share state between goroutines.
test:
	go test -vet off -parallel 4 -count 1 -timeout 15m ./...
	go test -vet off -race -count 1 $(addprefix ./internal/,access client directory invitation sandbox staff)

test-short:
	go test -short -vet off ./...

testacc:
	go test -count 1 -timeout 15m -run '^TestAcc' ./...

testacc-live:
	@go run ./internal/cmd/live

test-model:
	go test -count 1 -timeout 0 -v -run '^TestPromises$$' ./internal/model -sequences $(SEQUENCES) -seed $(SEED)

test-year:
	go test -count 1 -timeout 0 -parallel 4 -v -run '^(TestAccYear|TestAccStaffYear|TestStaffYears)$$' ./internal/e2e -days 365 -readings 4 -seed $(SEED)

fuzz:
	go test -run '^$$' -fuzz FuzzSpelling -fuzztime $(FUZZTIME) ./internal/profile
	go test -run '^$$' -fuzz FuzzReplies -fuzztime $(FUZZTIME) ./internal/client
	go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 1x ./internal/roster
	go test -run '^$$' -fuzz FuzzNumberFormat -fuzztime $(FUZZTIME) -fuzzminimizetime 20x ./internal/table
	go test -run '^$$' -fuzz FuzzImportID -fuzztime $(FUZZTIME) ./internal/provider

sandbox:
	@go run ./internal/cmd/sandbox $(ARGS)

demo:
	@go run ./internal/cmd/demo

bench:
	@go run ./internal/cmd/bench $(ARGS)
	go test -run '^$$' -bench . -benchtime 1x -benchmem ./internal/model
	go test -run '^$$' -bench . -benchmem ./internal/roster

snapshot:
	VERSION=$(VERSION) $(GORELEASER) release --snapshot --clean $(if $(GPG_FINGERPRINT),,--skip sign)

release:
	$(GORELEASER) release --clean
