/* A pattern search: each constant in turn is moved up or down, by a factor that shrinks whenever no
 * move helps. */
#include "calibrate/law_fit.h"

#include <math.h>

static double misfit(const threshold_law *law, double below)
{
    double sum = 0;
    for (const measured_cell *c = MEASURED_CELLS; c < MEASURED_CELLS + MEASURED_CELL_COUNT; c++)
        if (c->learned && c->crps < below)
            sum += pow(log(law_threshold(law, c->threat) / c->crps), 2);
    return sum;
}

threshold_law law_fitted_below(double below)
{
    threshold_law law = {3, 0.2, 3, 0.3, 0.5, 1, 2};
    double *constants[] = {&law.base,     &law.base_power, &law.growth,      &law.growth_power,
                           &law.residual, &law.filter,     &law.filter_power};
    double least = misfit(&law, below);
    for (int halvings = 2; halvings < 12;) {
        double before = least;
        for (size_t move = 0; move < 2 * sizeof constants / sizeof *constants; move++) {
            double *constant = constants[move / 2], was = *constant;
            *constant *= exp(ldexp(move % 2 ? 1 : -1, -halvings));
            double now = misfit(&law, below);
            *constant = now < least ? *constant : was;
            least = fmin(now, least);
        }
        halvings += least > before - 1e-7;
    }
    return law;
}
