# Invented. Stiff: the antibody binds its target in seconds, and is cleared in weeks.
antibody <- function() {
  units <- list(time = "day")
  ini({
    kel <- 0.08
    k12 <- 0.4
    k21 <- 0.3
    kon <- 900
    koff <- 50
    kint <- 0.6
    kdeg <- 2
    target0 <- 4
    eta_kel ~ 0.1
    eta_target ~ 0.2
  })
  model({
    base <- target0 * exp(eta_target)
    binding <- kon * free * target - koff * complex
    d/dt(free) <- -(kel * exp(eta_kel) + k12) * free + k21 * tissue - binding
    d/dt(tissue) <- k12 * free - k21 * tissue
    d/dt(target) <- kdeg * (base - target) - binding
    d/dt(complex) <- binding - kint * complex
    d/dt(size) <- 0.02 * size * (2 * target / base - 1)
    target(0) <- base
    size(0) <- 50
  })
}
