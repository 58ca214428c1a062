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
  tests/http/framing.c tests/http/program.c tests/http/vectors.c tests/http/work.c \
  tests/support/daemon.c tests/support/daemon.h
tests_check_http_CPPFLAGS = $(TEST_CPPFLAGS) -DAPUFD_PROGRAM='"./apufd"' -DSCRATCH_DIR='"tests/scratch"'
tests_check_http_LDADD = libroutes.a $(SERVICE_LIBS) $(TEST_LIBS)

clean-local:
	rm -rf tests/scratch

EXTRA_DIST += \
  tests/vectors/beyond.jsonl tests/vectors/paper.jsonl

EXTRA_PROGRAMS = tests/bench/bare
tests_bench_bare_SOURCES = tests/bench/bare.c
tests_bench_bare_CPPFLAGS = $(API_CPPFLAGS)
tests_bench_bare_LDADD = $(SERVICE_LIBS)
