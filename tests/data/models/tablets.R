# Invented. Tablets with a lag, saturable clearance, and an effect on platelets.
tablets <- function() {
  units <- list(time = "hour")
  ini({
    ka <- 1.4
    log_lag <- log(0.6)
    volume <- 60
    log_vmax <- log(22)
    km <- 1.5
    kout <- 0.012
    ic50 <- 3
    eta_vmax + eta_lag ~ c(0.06, 0.02, 0.2)
  })
  model({
    conc <- central / volume
    d/dt(depot) <- -ka * depot
    d/dt(central) <- ka * depot - exp(log_vmax + eta_vmax) * conc / (km + conc)
    d/dt(platelets) <- kout * (250 * (1 - conc^1.5 / (ic50^1.5 + conc^1.5)) - platelets)
    platelets(0) <- 250
    alag(depot) <- exp(log_lag + eta_lag)
    f(depot) <- 0.8
  })
}
