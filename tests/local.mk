TEST_CPPFLAGS = $(API_CPPFLAGS) -I$(srcdir)/tests $(TEST_CFLAGS) $(MODEL_CFLAGS)

# The public CRP sets are not part of the project; their tests are skipped where they are absent.
APUF_DATA ?= $(abs_top_srcdir)/../shared/data
TESTS_ENVIRONMENT = APUF_DATA='$(APUF_DATA)' OPENBLAS_NUM_THREADS=1

if HAVE_TESTS
check_PROGRAMS = tests/check-model tests/check-routes tests/check-http
TESTS = $(check_PROGRAMS)
else
check-local:
	@echo 'The tests need Check and libcurl; scripts/setup installs them.' >&2; exit 1
endif

tests_check_model_SOURCES = \
  tests/model/assess.c tests/model/bins.c tests/model/calibration.c tests/model/challenges.c \
  tests/model/fit.c tests/model/race.c tests/model/select.c tests/support/suite.c \
  tests/support/suite.h tests/support/race.c tests/support/race.h tests/support/lab.c \
  tests/support/lab.h tests/support/attacker.c tests/support/attacker.h
tests_check_model_CPPFLAGS = $(TEST_CPPFLAGS)
tests_check_model_LDADD = libmodel.la $(TEST_LIBS)

REPLY_CHECKS = \
  tests/support/suite.c tests/support/suite.h tests/support/replies.c tests/support/replies.h

tests_check_routes_SOURCES = $(REPLY_CHECKS) \
  tests/routes/answers.c tests/routes/audit_findings.c tests/routes/audit_npz.c \
  tests/routes/audit_text.c tests/routes/public_data.c tests/routes/refusals.c \
  tests/support/call.c tests/support/call.h tests/support/sample.c tests/support/sample.h
tests_check_routes_CPPFLAGS = $(TEST_CPPFLAGS)
tests_check_routes_LDADD = libroutes.a libmodel.la $(SERVICE_LIBS) $(TEST_LIBS)

tests_check_http_SOURCES = $(REPLY_CHECKS) \
  tests/http/connections.c tests/http/framing.c tests/http/program.c tests/http/vectors.c \
  tests/http/work.c tests/support/daemon.c tests/support/daemon.h
tests_check_http_CPPFLAGS = $(TEST_CPPFLAGS) -DAPUFD_PROGRAM='"./apufd"' -DSCRATCH_DIR='"tests/scratch"'
tests_check_http_LDADD = libroutes.a $(SERVICE_LIBS) $(TEST_LIBS)

clean-local:
	rm -rf tests/scratch

EXTRA_DIST += \
  tests/vectors/beyond.jsonl tests/vectors/paper.jsonl tests/eslint.config.js \
  tests/package-lock.json tests/package.json tests/deploy/files.test.js tests/support/service.js \
  tests/web/explorer.test.js tests/web/manual.test.js tests/web/specification.test.js \
  tests/bench/bench.py tests/bench/common.py tests/bench/peers.py tests/bench/ratios.py \
  tests/bench/scaling.py tests/load/replicas.py tests/load/soak.py tests/load/stops.py \
  tests/load/traffic.py tests/support/service.py tests/install/check.sh \
  tests/fuzz/seeds/file/bits tests/fuzz/seeds/file/columns tests/fuzz/seeds/file/decimal \
  tests/fuzz/seeds/file/form tests/fuzz/seeds/file/hex tests/fuzz/seeds/file/json \
  tests/fuzz/seeds/file/jsonl tests/fuzz/seeds/file/npz tests/fuzz/seeds/file/phi \
  tests/fuzz/seeds/file/utf16 tests/fuzz/seeds/query/assess tests/fuzz/seeds/query/avalanche \
  tests/fuzz/seeds/query/bins tests/fuzz/seeds/query/bins-members tests/fuzz/seeds/query/entropy \
  tests/fuzz/seeds/query/expected tests/fuzz/seeds/query/expected-curve \
  tests/fuzz/seeds/query/lifetime tests/fuzz/seeds/query/predict \
  tests/fuzz/seeds/query/predict-sampling tests/fuzz/seeds/query/select \
  tests/fuzz/seeds/query/similarity tests/fuzz/seeds/query/simulate \
  tests/fuzz/seeds/request/assess tests/fuzz/seeds/request/avalanche \
  tests/fuzz/seeds/request/bins tests/fuzz/seeds/request/bins-members \
  tests/fuzz/seeds/request/entropy tests/fuzz/seeds/request/expected \
  tests/fuzz/seeds/request/expected-curve tests/fuzz/seeds/request/lifetime \
  tests/fuzz/seeds/request/predict tests/fuzz/seeds/request/predict-sampling \
  tests/fuzz/seeds/request/select tests/fuzz/seeds/request/similarity \
  tests/fuzz/seeds/request/simulate

## Built on request, by scripts/bench and scripts/fuzz.

EXTRA_PROGRAMS = tests/bench/bare tests/fuzz/fuzz-request tests/fuzz/fuzz-query tests/fuzz/fuzz-file

tests_bench_bare_SOURCES = tests/bench/bare.c
tests_bench_bare_CPPFLAGS = $(API_CPPFLAGS)
tests_bench_bare_LDADD = $(SERVICE_LIBS)

tests_fuzz_fuzz_request_SOURCES = tests/fuzz/request.c tests/fuzz/harness.c tests/fuzz/harness.h
tests_fuzz_fuzz_request_CPPFLAGS = $(TEST_CPPFLAGS)
tests_fuzz_fuzz_request_LDADD = libroutes.a libmodel.la $(SERVICE_LIBS)
tests_fuzz_fuzz_request_LDFLAGS = -fsanitize=fuzzer

tests_fuzz_fuzz_query_SOURCES = tests/fuzz/query.c tests/fuzz/harness.c tests/fuzz/harness.h
tests_fuzz_fuzz_query_CPPFLAGS = $(TEST_CPPFLAGS)
tests_fuzz_fuzz_query_LDADD = libroutes.a libmodel.la $(SERVICE_LIBS)
tests_fuzz_fuzz_query_LDFLAGS = -fsanitize=fuzzer

tests_fuzz_fuzz_file_SOURCES = tests/fuzz/file.c tests/fuzz/harness.c tests/fuzz/harness.h
tests_fuzz_fuzz_file_CPPFLAGS = $(TEST_CPPFLAGS)
tests_fuzz_fuzz_file_LDADD = libroutes.a libmodel.la $(SERVICE_LIBS)
tests_fuzz_fuzz_file_LDFLAGS = -fsanitize=fuzzer
