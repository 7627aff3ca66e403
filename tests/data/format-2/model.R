# An invented model with a closed form. `K` and `k` differ in their letter case alone.
small <- function() {
  units <- list(time = "hour")
  ini({
    K <- 0.01; label("Elimination (1/h)")
    k <- 0.0005; label("Kill (L/mg/h)")
    eta.K ~ 0.09
  })
  model({
    conc <- central / (10 + WT / 7)
    d/dt(central) <- -K * exp(eta.K) * central
    d/dt(tumor) <- -k * conc * tumor
    tumor(0) <- 100
  })
}
