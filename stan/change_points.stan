// A Poisson process with 0, 1 or 2 change points (Lei 2022, chapter 2), which are summed out.
// Time is in days. Rate functions: 1 constant, 2 power law, 3 Musa-Okumoto, 4 Goel-Okumoto,
// 5 generalised Goel-Okumoto, 6 Weibull-geometric.
functions {
  // The default prior: a segment's parameters from standard normal scores.
  vector scaled(int rate, vector z, real total, real span, vector spreads) {
    real level = total * exp(spreads[1] * z[1]);
    if (rate == 1) {
      return [level / span]';
    } else if (rate == 3) {
      real a = span * exp(spreads[3] * (z[2] - 0.5));
      return [a, level / log1p(span / a)]';
    } else if (rate == 4) {
      real fall = spreads[3] * z[2];
      return [-level / expm1(-fall), fall / span]';
    } else if (rate == 5) {
      real fall = spreads[3] * z[2];
      real g = exp(spreads[2] * z[3]);
      return [-level / expm1(-fall), fall / span ^ g, g]';
    } else if (rate == 2) {
      real a = exp(spreads[2] * z[2]);
      return [a, span * level ^ (-1 / a)]';
    } else {
      real a = exp(spreads[2] * z[2]);
      return [a, span * level ^ (-1 / a), Phi(z[3])]';
    }
  }

  // The expected count up to each time.
  vector expected(int rate, vector t, vector log_t, vector q) {
    if (rate == 1) {
      return q[1] * t;
    } else if (rate == 2) {
      return exp(q[1] * (log_t - log(q[2])));
    } else if (rate == 3) {
      return q[2] * log1p(t / q[1]);
    } else if (rate == 4) {
      return -q[1] * expm1(-q[2] * t);
    } else if (rate == 5) {
      return -q[1] * expm1(-q[2] * exp(q[3] * log_t));
    } else {
      vector[rows(t)] u = exp(q[1] * (log_t - log(q[2])));
      return u + log1m(q[3] * exp(-u)) - log1m(q[3]);
    }
  }

  vector log_rate(int rate, vector t, vector log_t, vector q) {
    if (rate == 1) {
      return rep_vector(log(q[1]), rows(t));
    } else if (rate == 2) {
      return log(q[1]) - q[1] * log(q[2]) + (q[1] - 1) * log_t;
    } else if (rate == 3) {
      return log(q[2]) - log(t + q[1]);
    } else if (rate == 4) {
      return log(q[1] * q[2]) - q[2] * t;
    } else if (rate == 5) {
      return log(q[1] * q[2] * q[3]) + (q[3] - 1) * log_t - q[2] * exp(q[3] * log_t);
    } else {
      vector[rows(t)] log_u = q[1] * (log_t - log(q[2]));
      return log(q[1]) + log_u - log_t - log1m(q[3] * exp(-exp(log_u)));
    }
  }
}
data {
  int<lower=1, upper=6> rate;
  int<lower=1> D;                   // parameters in a segment
  int<lower=0, upper=2> changes;
  int<lower=0, upper=1> paper;      // 1 for the paper's uniform priors, from 0 to `limits`
  vector[D] limits;
  vector[3] spreads;
  real total;
  int<lower=2> C;                   // cells
  vector[C] ends;
  vector[C] count;
  vector[C] weight;
  real dispersion;
  int<lower=0, upper=1> exact;      // 1 to use `events` in place of `count`
  int<lower=1> E;
  vector[E] events;
  array[C] int events_by;           // one more than the events up to each cell's end
  int<lower=1> A;                   // cells at whose end a change may fall
  array[A] int allowed;
  vector[A] log_width;
  array[A] int earlier;             // how many of those are far enough back to precede each
}
transformed data {
  vector[C] log_ends = log(ends);
  vector[E] log_events = log(events);
}
parameters {
  vector[(changes + 1) * D] z;
}
model {
  // Each segment's log likelihood up to every cell's end, were it in force throughout.
  array[changes + 1] vector[C] running;
  for (s in 1 : changes + 1) {
    vector[D] scores = segment(z, (s - 1) * D + 1, D);
    vector[D] q;
    if (paper) {
      q = limits .* Phi(scores);
    } else {
      q = scaled(rate, scores, total, ends[C], spreads);
    }
    vector[C] so_far = expected(rate, ends, log_ends, q);
    vector[C] mu = (so_far - append_row(0, head(so_far, C - 1))) .* weight;
    if (exact) {
      vector[E + 1] at_events = append_row(0, cumulative_sum(log_rate(rate, events, log_events, q)));
      running[s] = (at_events[events_by] - cumulative_sum(mu)) / dispersion;
    } else {
      running[s] = cumulative_sum(count .* log(mu + 1e-200) - mu) / dispersion;
    }
  }

  z ~ std_normal();
  target += running[changes + 1][C];
  if (changes == 1) {
    target += log_sum_exp(log_width + running[1][allowed] - running[2][allowed]);
  } else if (changes == 2) {
    vector[A] first = log_width + running[1][allowed] - running[2][allowed];
    vector[A] second = log_width + running[2][allowed] - running[3][allowed];
    vector[A + 1] first_by;
    first_by[1] = -1e30;
    for (a in 1 : A) {
      first_by[a + 1] = log_sum_exp(first_by[a], first[a]);
    }
    vector[A] both;
    for (a in 1 : A) {
      both[a] = first_by[earlier[a] + 1] + second[a];
    }
    target += log_sum_exp(both);
  }
}
