// Negative-binomial counts around a Gaussian process with a linear mean: the model of Sanders
// and Lei (StanCon 2017). The caller draws periods that were not observed.
data {
  int<lower=2> N;
  array[N] real time;
  array[N] int<lower=0> count;
  vector[N] log_size;
  real<lower=0> timescale_shape;
  real<lower=0> timescale_rate;
}
parameters {
  real<lower=0> amplitude_sq;
  real<lower=0> jitter_sq;
  real<lower=1> timescale;
  real<lower=0> extra;              // the variance is mean + extra * mean^2
  real intercept;
  real slope;
  vector[N] white;
}
transformed parameters {
  vector[N] log_rate = intercept + slope * to_vector(time)
                       + cholesky_decompose(add_diag(
                           gp_exp_quad_cov(time, sqrt(amplitude_sq), timescale / sqrt2()),
                           jitter_sq + 1e-9)) * white;
}
model {
  amplitude_sq ~ cauchy(0, 1);
  jitter_sq ~ cauchy(0, 1);
  timescale ~ gamma(timescale_shape, timescale_rate);
  extra ~ cauchy(0, 5);
  intercept ~ normal(0, 2);
  slope ~ normal(0, 0.2);
  white ~ std_normal();
  count ~ neg_binomial_2_log(log_rate + log_size, inv(extra));
}
