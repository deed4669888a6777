// A liquid's constants. LiquidBodies.java has the same, and says what they mean.
#pragma once

namespace solenoid {

constexpr double kLeastMass = 1e-3;
constexpr int kSubsteps = 3;
constexpr double kMargin = 0.05;
constexpr double kLevel = 0.501;
constexpr double kNearest = 0.01;
constexpr double kSlack = 0.002;
constexpr double kMostExcess = 0.5;

}  // namespace solenoid
