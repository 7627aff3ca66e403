# Two drugs. The level of the first decays, and the second only adds up.
function() {
  ini({
    log_rate <- log(0.1)
    eta.rate ~ 0.09
    error <- 0.1
  })
  model({
    rate <- exp(log_rate + eta.rate)
    d/dt(blood) <- -rate * blood
    d/dt(store) <- 0
    level <- blood
    level ~ prop(error)
  })
}
