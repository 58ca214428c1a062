#include "gaussian.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "context.h"
#include "kernels.h"
#include "model.h"

apuf_status gaussian_init(gaussian *belief, pool *memory, const apuf_model *model, double offset)
{
    size_t size = model->stages + 1;
    *belief = (gaussian){.size = (int)size,
                         .prior = POOL_NEW(memory, double, size),
                         .mean = POOL_NEW(memory, double, size),
                         .root = POOL_NEW(memory, double, size *size)};
    if (memory->failed)
        return APUF_NO_MEMORY;
    for (unsigned j = 0; j < size; j++) {
        belief->prior[j] = model_weight_variance(model, j) + (j + 1 == size ? offset * offset : 0);
        belief->root[j * size + j] = sqrt(belief->prior[j]);
    }
    return APUF_OK;
}

/* Turns the precision in `root`, and the sum of nu phi in `mean`, into what their names say.
 * LAPACK's column-major upper triangle is the row-major lower one. */
static apuf_status solve(gaussian *belief)
{
    int size = belief->size;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', size, belief->root, size) != 0 ||
        LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', size, belief->root, size) != 0)
        return APUF_NOT_CONVERGED;
    cblas_dtrmv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, size, belief->root, size,
                belief->mean, 1);
    belief->log_volume = cblas_ddot(size, belief->mean, 1, belief->mean, 1) / 2;
    for (int j = 0; j < size; j++)
        belief->log_volume += log(belief->root[j * size + j] / sqrt(belief->prior[j]));
    cblas_dtrmv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, size, belief->root, size,
                belief->mean, 1);
    return isfinite(belief->log_volume) ? APUF_OK : APUF_NOT_CONVERGED;
}

apuf_status gaussian_update(apuf_context *context, gaussian *belief, const apuf_list *challenges,
                            const double *tau, const double *nu)
{
    int size = belief->size;
    AUTO_POOL pool memory = {0};
    double *rows = POOL_NEW(&memory, double, (size_t)size *GAUSSIAN_BLOCK);
    if (!rows)
        return APUF_NO_MEMORY;
    memset(belief->root, 0, sizeof(double) * size * size);
    memset(belief->mean, 0, sizeof(double) * size);
    for (int j = 0; j < size; j++)
        belief->root[j * size + j] = 1 / belief->prior[j];

    for (size_t first = 0; first < challenges->count; first += GAUSSIAN_BLOCK) {
        TRY(context_poll(context));
        apuf_list block = list_slice(challenges, first, GAUSSIAN_BLOCK);
        double scale[GAUSSIAN_BLOCK], pull[GAUSSIAN_BLOCK];
        for (size_t i = 0; i < block.count; i++) {
            scale[i] = sqrt(tau[first + i]) + 1e-100;
            pull[i] = nu[first + i] / scale[i];
        }
        kernels_best()->expand(&block, scale, rows);
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, size, (int)block.count, 1, rows, size, 1,
                    belief->root, size);
        cblas_dgemv(CblasRowMajor, CblasTrans, (int)block.count, size, 1, rows, size, pull, 1, 1,
                    belief->mean, 1);
    }
    return solve(belief);
}

void gaussian_loadings(const gaussian *belief, const apuf_list *challenges, double *rows)
{
    kernels_best()->expand(challenges, NULL, rows);
    cblas_dtrmm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                (int)challenges->count, belief->size, 1, belief->root, belief->size, rows,
                belief->size);
}

apuf_status gaussian_score(apuf_context *context, const gaussian *belief,
                           const apuf_list *challenges, double *mean, double *variance)
{
    AUTO_POOL pool memory = {0};
    double *rows = POOL_NEW(&memory, double, (size_t)belief->size *GAUSSIAN_BLOCK);
    if (!rows)
        return APUF_NO_MEMORY;
    project(challenges, belief->mean, mean);
    for (size_t first = 0; first < challenges->count; first += GAUSSIAN_BLOCK) {
        TRY(context_poll(context));
        apuf_list block = list_slice(challenges, first, GAUSSIAN_BLOCK);
        gaussian_loadings(belief, &block, rows);
        kernels_best()->row_squares(rows, block.count, (size_t)belief->size, variance + first);
    }
    return APUF_OK;
}

double gaussian_square_norm(const gaussian *belief)
{
    int size = belief->size;
    double sum = 0;
    for (int j = 0; j < size; j++) {
        const double *column = belief->root + (size_t)j * size + j;
        double variance = cblas_ddot(size - j, column, size, column, size);
        sum += (belief->mean[j] * belief->mean[j] + variance) / belief->prior[j];
    }
    return sum;
}

/* The geometric mean of the principal spreads. Responses say nothing of the weights' common
 * scale, so that one axis keeps a spread of about 1 and is left out of the count. */
double gaussian_width(const gaussian *belief)
{
    double sum = 0;
    for (int j = 0; j < belief->size; j++)
        sum += log(belief->root[j * belief->size + j] / sqrt(belief->prior[j]));
    return exp(sum / (belief->size - 1));
}
