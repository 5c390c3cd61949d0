#pragma once

// Measured between two fldigi 4.1.23 by tests/bench/fldigi_modes.py, with the text of a form.

#include <array>

#include "hambridge/time.hpp"

namespace hambridge::fldigi {

using namespace std::chrono_literals;

struct mode_timing {
  std::string_view name;
  double characters_per_second;
  duration overhead;
  duration decoding_lag;
};

inline constexpr std::array<mode_timing, 72> mode_timings{
    {{"8PSK125", 49, 2100ms, -700ms},       {"8PSK125F", 24, 4600ms, -200ms},
     {"8PSK125FL", 24, 4600ms, -500ms},     {"8PSK250F", 49, 3300ms, -100ms},
     {"8PSK250FL", 49, 3300ms, -200ms},     {"8PSK500F", 133, 2100ms, -100ms},
     {"8PSK1000F", 264, 1800ms, -400ms},    {"BPSK63", 6.3, 1900ms, -1100ms},
     {"BPSK125", 13.7, 2200ms, -1100ms},    {"BPSK250", 28, 2400ms, -1200ms},
     {"BPSK500", 56, 2200ms, -1200ms},      {"DOMX16", 7.1, 1400ms, -1000ms},
     {"DOMX22", 10.7, 1200ms, -300ms},      {"DOMX44", 22, 600ms, -100ms},
     {"DOMX88", 44, 300ms, -100ms},         {"MFSK16", 3.7, 5600ms, -200ms},
     {"MFSK22", 5.1, 4200ms, -100ms},       {"MFSK31", 5.4, 3700ms, -600ms},
     {"MFSK32", 7.2, 2800ms, -200ms},       {"MFSK64", 15.9, 2300ms, -500ms},
     {"MFSK64L", 16, 20500ms, -500ms},      {"MFSK128", 32, 1400ms, -100ms},
     {"MFSK128L", 32, 20300ms, -500ms},     {"MT63-1KL", 10, 10300ms, 3400ms},
     {"MT63-1KS", 10, 7200ms, 3500ms},      {"MT63-2KL", 20, 7200ms, 1800ms},
     {"MT63-2KS", 20, 5500ms, 1900ms},      {"MT63-500L", 5, 16800ms, 6700ms},
     {"MT63-500S", 5, 10400ms, 6800ms},     {"OFDM500F", 32, 13800ms, -200ms},
     {"OFDM750F", 74, 11900ms, -400ms},     {"OLIVIA-4/1K", 8, 2500ms, 100ms},
     {"OLIVIA-4/500", 3.9, 2700ms, 1200ms}, {"OLIVIA-8/1K", 5.8, 2500ms, 1100ms},
     {"OLIVIA-8/250", 1.5, 3600ms, 7100ms}, {"OLIVIA-8/500", 2.9, 2800ms, 3000ms},
     {"OLIVIA-16/1K", 3.9, 3200ms, 2900ms}, {"OLIVIA-16/500", 2, 4300ms, 7000ms},
     {"OLIVIA-32/1K", 2.3, 3500ms, 6800ms}, {"PSK63RC4", 16.1, 2400ms, -100ms},
     {"PSK63RC5", 19.9, 6800ms, -1200ms},   {"PSK63RC10", 41, 3600ms, -1000ms},
     {"PSK63RC20", 82, 1900ms, -500ms},     {"PSK63RC32", 130, 1300ms, -400ms},
     {"PSK125R", 7.4, 4200ms, -200ms},      {"PSK125RC4", 32, 4300ms, -1500ms},
     {"PSK125RC5", 41, 3600ms, -1000ms},    {"PSK125RC10", 82, 2000ms, -500ms},
     {"PSK125RC12", 98, 1600ms, -500ms},    {"PSK125RC16", 130, 1300ms, -400ms},
     {"PSK250R", 16, 4400ms, -900ms},       {"PSK250RC2", 32, 4400ms, -1200ms},
     {"PSK250RC3", 49, 3000ms, -800ms},     {"PSK250RC5", 82, 3500ms, -1400ms},
     {"PSK250RC6", 99, 3100ms, -1200ms},    {"PSK250RC7", 114, 2600ms, -1000ms},
     {"PSK500R", 32, 4300ms, -1200ms},      {"PSK500RC2", 66, 4400ms, -1700ms},
     {"PSK500RC3", 99, 3000ms, -1200ms},    {"PSK500RC4", 131, 2300ms, -900ms},
     {"PSK800RC2", 105, 2900ms, -1100ms},   {"PSK1000R", 66, 2300ms, -700ms},
     {"PSK1000RC2", 131, 2300ms, -900ms},   {"QPSK250", 28, 2300ms, -900ms},
     {"QPSK500", 56, 2300ms, -1000ms},      {"THOR11", 2.5, 5700ms, 1800ms},
     {"THOR16", 3.7, 4000ms, 1300ms},       {"THOR22", 5, 2800ms, 900ms},
     {"THOR25x4", 5.9, 10400ms, 500ms},     {"THOR50x1", 12.8, 5300ms, -100ms},
     {"THOR50x2", 12.7, 5200ms, -100ms},    {"THOR100", 26, 2700ms, -100ms}}};

}  // namespace hambridge::fldigi
