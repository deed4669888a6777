// A Fourier transform of any length, on as many lines at once as a vector has lanes.
#pragma once

#include <cmath>
#include <complex>
#include <utility>
#include <vector>

#include "cpu/simd.h"

namespace solenoid::SOLENOID_ISA {

// One sample of each line.
template <class T>
struct Sample {
  Vec<T> re;
  Vec<T> im;

  SOLENOID_INLINE Sample operator+(const Sample& b) const { return {re + b.re, im + b.im}; }
  SOLENOID_INLINE Sample operator-(const Sample& b) const { return {re - b.re, im - b.im}; }
  SOLENOID_INLINE Sample operator*(T by) const { return {re * by, im * by}; }
  SOLENOID_INLINE Sample operator*(const std::complex<T>& by) const {
    return {re * by.real() - im * by.imag(), re * by.imag() + im * by.real()};
  }
  SOLENOID_INLINE Sample times_minus_i() const { return {im, -re}; }
};

// Lines, and as much room again. Whatever works on them may swap the two.
template <class T>
struct Lines {
  Sample<T>* values;
  Sample<T>* spare;

  void swap() { std::swap(values, spare); }
};

constexpr double kPi = 3.14159265358979323846;

// Stockham's algorithm, with a pass for each factor of the length. A pass for an odd prime p takes
// time in proportion to p.
template <class T>
class Fft {
 public:
  explicit Fft(int n) : n_(n), radices_(radices(n)) {
    for (int k = 0; k < n; ++k) roots_.emplace_back(std::polar(1.0, -2 * kPi * k / n));
  }

  static std::vector<int> radices(int n) {
    std::vector<int> found;
    for (; n % 4 == 0; n /= 4) found.push_back(4);
    for (int prime = 2; n > 1; ++prime) {
      for (; n % prime == 0; n /= prime) found.push_back(prime);
    }
    return found;
  }

  void run(Lines<T>& lines) const {
    int stride = 1;
    for (const int radix : radices_) {
      const int part = n_ / radix;
      for (int first = 0; first < part; first += stride) {
        const Sample<T>* from = lines.values + first;
        Sample<T>* to = lines.spare + Index{first} * radix;
        if (radix == 4) {
          four(from, part, to, stride, first);
        } else if (radix == 2) {
          two(from, part, to, stride, first);
        } else {
          odd(radix, from, part, to, stride, first);
        }
      }
      lines.swap();
      stride *= radix;
    }
  }

 private:
  // Each does `stride` butterflies, whose output k turns by the root `k * turn`.
  void two(const Sample<T>* from, int part, Sample<T>* to, int stride, int turn) const {
    const std::complex<T> w = roots_[turn];
    for (int q = 0; q < stride; ++q) {
      const Sample<T> a = from[q];
      const Sample<T> b = from[q + part];
      to[q] = a + b;
      to[q + stride] = (a - b) * w;
    }
  }

  SOLENOID_INLINE void four(const Sample<T>* from, int part, Sample<T>* to, int stride,
                            int turn) const {
    const std::array<std::complex<T>, 3> w{roots_[turn], roots_[2 * turn], roots_[3 * turn]};
    for (int q = 0; q < stride; ++q) {
      const Sample<T> even_sum = from[q] + from[q + 2 * part];
      const Sample<T> even_difference = from[q] - from[q + 2 * part];
      const Sample<T> odd_sum = from[q + part] + from[q + 3 * part];
      const Sample<T> odd_difference = (from[q + part] - from[q + 3 * part]).times_minus_i();
      to[q] = even_sum + odd_sum;
      to[q + stride] = (even_difference + odd_difference) * w[0];
      to[q + 2 * stride] = (even_sum - odd_sum) * w[1];
      to[q + 3 * stride] = (even_difference - odd_difference) * w[2];
    }
  }

  // Outputs k and radix - k share their cosine and sine sums.
  void odd(int radix, const Sample<T>* from, int part, Sample<T>* to, int stride, int turn) const {
    for (int q = 0; q < stride; ++q) {
      Sample<T> all = from[q];
      for (int k = 1; 2 * k < radix; ++k) {
        Sample<T> cosines = from[q];
        Sample<T> sines{};
        for (int j = 1, root = 0; 2 * j < radix; ++j) {
          root += k * part - (root + k * part >= n_ ? n_ : 0);
          const Sample<T> a = from[q + j * part];
          const Sample<T> b = from[q + (radix - j) * part];
          cosines = cosines + (a + b) * roots_[root].real();
          sines = sines - (a - b) * roots_[root].imag();
        }
        all = all + from[q + k * part] + from[q + (radix - k) * part];
        to[q + k * stride] = (cosines + sines.times_minus_i()) * roots_[k * turn];
        to[q + (radix - k) * stride] =
            (cosines - sines.times_minus_i()) * roots_[(radix - k) * turn];
      }
      to[q] = all;
    }
  }

  int n_;
  std::vector<int> radices_;
  std::vector<std::complex<T>> roots_;
};

}  // namespace solenoid::SOLENOID_ISA
