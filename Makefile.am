ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src
AM_CFLAGS = -std=gnu11 -fno-math-errno $(WARNINGS)

## libapuf. The tests link the inner archive, to reach what the shared library hides.

noinst_LTLIBRARIES = libmodel.la
libmodel_la_SOURCES = \
  src/assess.c src/assess.h src/audit.c src/billiard.c src/billiard.h src/bins.c src/bins.h \
  src/context.c src/context.h src/counting.c src/curve.c src/curve.h src/device.c src/device.h \
  src/diagnose.c src/diagnose.h src/ep.c src/ep.h src/evidence.c src/evidence.h src/expected.c \
  src/gaussian.c src/gaussian.h src/guess.c src/guess.h src/joint.c src/kernel_bodies.h \
  src/kernels.c src/kernels.h src/lifetime.c src/list.c src/list.h src/lookup.c src/lookup.h \
  src/loose.c src/members.c src/model.c src/model.h src/normal.c src/normal.h src/orthant.c \
  src/orthant.h src/panel.c src/panel.h src/partition.c src/partition.h src/permutation.c \
  src/permutation.h src/picker.c src/picker.h src/pool.c src/pool.h src/posterior.c \
  src/posterior.h src/predict.c src/products.c src/products.h src/quadrature.c src/quadrature.h \
  src/rare.h src/refine.c src/refine.h src/reject.c src/sampler.c src/sampler.h src/select.c \
  src/sequence.c src/splitting.c src/status.c src/tally.h
libmodel_la_CFLAGS = $(AM_CFLAGS) $(MODEL_CFLAGS) -fno-semantic-interposition
libmodel_la_LIBADD = $(MODEL_LIBS) -lm

lib_LTLIBRARIES = libapuf.la
libapuf_la_SOURCES =
libapuf_la_LIBADD = libmodel.la
libapuf_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^apuf_' -no-undefined
include_HEADERS = src/apuf.h
pkgconfig_DATA = libapuf.pc

## apufd

API_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/api $(SERVICE_CFLAGS) -DSOURCE_DIR='"$(srcdir)"'
WEB_FILES = \
  api/web/absent.html api/web/docs.html api/web/index.html api/web/docs.css api/web/explorer.css \
  api/web/icon.svg api/web/audit.js api/web/charts.js api/web/docs.js api/web/explorer.js \
  api/web/heatmap.js api/web/lifetime.js api/web/one.js api/web/pair.js api/web/service.js \
  api/web/two.js api/web/view.js

noinst_LIBRARIES = libroutes.a
libroutes_a_SOURCES = \
  api/routes/assess.c api/routes/assets.c api/routes/audit.c api/routes/avalanche.c \
  api/routes/bins.c api/routes/bins.h api/routes/expected.c api/routes/lifetime.c \
  api/routes/members.c api/routes/predict.c api/routes/routes.c api/routes/routes.h \
  api/routes/select.c api/routes/similarity.c api/routes/simulate.c api/wire/arena.c \
  api/wire/arena.h api/wire/body.c api/wire/body.h api/wire/buffer.c api/wire/buffer.h \
  api/wire/digits.c api/wire/digits.h api/wire/fields.c api/wire/fields.h api/wire/notation.c \
  api/wire/notation.h api/wire/plain_json.c api/wire/plain_json.h api/wire/problem.c \
  api/wire/problem.h api/wire/protocol.c api/wire/protocol.h api/wire/query.c api/wire/query.h \
  api/wire/question.c api/wire/question.h api/wire/reply.c api/wire/reply.h api/wire/request.c \
  api/wire/request.h api/wire/request_limits.h api/wire/results.c api/wire/results.h \
  api/wire/file/cell.c api/wire/file/census.c api/wire/file/columns.c api/wire/file/convert.c \
  api/wire/file/encoding.c api/wire/file/file.c api/wire/file/file.h api/wire/file/layout.h \
  api/wire/file/multipart.c api/wire/file/npz.c api/wire/file/reader.h api/wire/file/records.c \
  api/wire/file/splitter.c api/wire/file/splitter.h api/wire/file/table.c api/wire/file/text.c
libroutes_a_CPPFLAGS = $(API_CPPFLAGS)

# The compiler does not report what the assembler embeds.
api/routes/libroutes_a-assets.$(OBJEXT): openapi.yaml $(WEB_FILES) Makefile

if HAVE_WEB
libroutes_a_CPPFLAGS += -DWEB_MODULES='"$(WEB_MODULES)"'

# The notices of the browser libraries that are built in.
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(docdir)"
	cd "$(WEB_MODULES)" && cat chart.js/LICENSE.md swagger-ui-dist/LICENSE swagger-ui-dist/NOTICE \
	  swagger-ui-dist/swagger-ui-bundle.js.LICENSE.txt >"$(abs_builddir)/THIRD-PARTY"
	$(INSTALL_DATA) THIRD-PARTY "$(DESTDIR)$(docdir)"
	rm -f THIRD-PARTY

uninstall-local:
	rm -f "$(DESTDIR)$(docdir)/THIRD-PARTY"
endif

# The model is linked in, so the program runs from any prefix without ldconfig.
bin_PROGRAMS = apufd
apufd_SOURCES = \
  api/main.c api/http/admit.c api/http/clock.h api/http/connections.c api/http/connections.h \
  api/http/exchange.c api/http/exchange.h api/http/io.c api/http/io.h api/http/listener.c \
  api/http/listener.h api/http/log.c api/http/log.h api/http/metrics.c api/http/metrics.h \
  api/http/options.c api/http/options.h api/http/respond.c api/http/secrets.c api/http/secrets.h \
  api/http/server.c api/http/server.h api/http/service.h api/http/workers.c api/http/workers.h
apufd_CPPFLAGS = $(API_CPPFLAGS)
apufd_LDADD = libroutes.a libmodel.la $(SERVICE_LIBS)
apufd_LDFLAGS = -pthread

dist_man_MANS = docs/apufd.1
dist_doc_DATA = LICENSE openapi.yaml

EXTRA_DIST = $(WEB_FILES) \
  README.md Dockerfile .dockerignore .clang-format .clang-tidy api/web/package-lock.json \
  api/web/package.json api/web/tsconfig.json scripts/bench scripts/build scripts/fuzz \
  scripts/image scripts/lint scripts/load scripts/run scripts/setup scripts/test \
  deploy/apufd.service deploy/compose.yaml deploy/nginx.conf deploy/kubernetes/autoscaler.yaml \
  deploy/kubernetes/deployment.yaml deploy/kubernetes/disruption-budget.yaml \
  deploy/kubernetes/kustomization.yaml deploy/kubernetes/service.yaml docs/api.md \
  docs/architecture.md docs/audit.md docs/deployment.md docs/guide.md docs/library.md \
  docs/model.md docs/operations.md docs/paper.md docs/performance.md docs/testing.md \
  docs/lifetime.png docs/examples/authenticate.py docs/examples/crps.csv docs/examples/predict.c

include tests/local.mk
