/* The standard normal distribution. */
#ifndef APUF_NORMAL_H
#define APUF_NORMAL_H

double normal_pdf(double z);
double normal_cdf(double z);
double normal_log_cdf(double z);

/* pdf(z) / cdf(z): the mean of a standard normal above -z. Also gives log cdf(z), if asked. */
double normal_hazard(double z, double *log_cdf);

/* Acklam's rational approximation; relative error below 1.2e-9. */
double normal_quantile(double p);

#endif
