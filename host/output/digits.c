// A number is scaled to an integer in long double, whose 64 bits leave an error of under 0.02 in
// the last of 17 digits. The few that are then too close to call go to the C library.
#include "digits.h"

#include <float.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_POWER = -310, POWERS = 660, MOST_DIGITS = 17 };

static long double powers[POWERS];
static char quads[10001][4]; // the figures of 0 to 9999

static void fill_tables(void) {
  char text[16];
  for (int k = 0; k < POWERS; k++) {
    snprintf(text, sizeof text, "1e%d", k + LEAST_POWER);
    powers[k] = strtold(text, NULL);
  }
  for (int k = 0; k < 10000; k++)
    for (int place = 3, rest = k; place >= 0; place--, rest /= 10)
      quads[k][place] = (char)('0' + rest % 10);
}

static long double ten_to(int power) {
  return powers[power - LEAST_POWER];
}

// Gives the digits of a positive normal number as an integer, and the power of ten of the first;
// or 0 if rounding is in doubt.
static uint64_t scale_to_integer(double value, int digits, int *exponent) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  *exponent = ((int)(bits >> 52) * 78913 - 1023 * 78913 + (400 << 18)) / (1 << 18) - 400;
  *exponent += (value >= ten_to(*exponent + 1)) - (value < ten_to(*exponent));
  long double scaled = value * ten_to(digits - 1 - *exponent);
  // Above 2^53 a double is an even integer, so the rest is small and exact.
  double high = (double)scaled, rest = (double)(scaled - high);
  int64_t whole = (int64_t)high;
  rest += high - (double)whole + 16.5;
  int carry = (int)rest;
  double fraction = rest - carry;
  whole += carry - 16;
  return fraction < 0.02 || fraction > 0.98 || whole >= (int64_t)(double)ten_to(digits)
             ? 0
             : (uint64_t)whole;
}

static void spell(uint64_t whole, char figures[MOST_DIGITS]) {
  uint32_t high = (uint32_t)(whole / 100000000), low = (uint32_t)(whole % 100000000);
  figures[0] = (char)('0' + high / 100000000);
  memcpy(figures + 1, quads[high / 10000 % 10000], 4);
  memcpy(figures + 5, quads[high % 10000], 4);
  memcpy(figures + 9, quads[low / 10000], 4);
  memcpy(figures + 13, quads[low % 10000], 4);
}

static char *put_exponent(char *text, int exponent) {
  int length = abs(exponent) < 100 ? 2 : 3;
  text[0] = 'e';
  text[1] = exponent < 0 ? '-' : '+';
  memcpy(text + 2, (const char *)quads + 4 * abs(exponent) + 4 - length, 4);
  return text + 2 + length;
}

char *dc_put_number(char *text, double value, int digits) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, fill_tables);
  if (value == 0 && !signbit(value)) return (char *)memcpy(text, "0", 2) + 1;
  int exponent = 0;
  uint64_t whole =
      LDBL_MANT_DIG >= 64 && isnormal(value) ? scale_to_integer(fabs(value), digits, &exponent) : 0;
  if (!whole) return text + snprintf(text, DC_NUMBER_BYTES, "%.*g", digits, value);
  char all[3 * MOST_DIGITS] = {0}, *figures = all + MOST_DIGITS - digits;
  spell(whole, all);
  int count = digits;
  while (figures[count - 1] == '0')
    count--;
  *text = '-';
  text += value < 0;
  bool scientific = exponent < -4 || exponent >= digits;
  int before = scientific ? 1 : exponent + 1; // figures before the point
  if (before <= 0) {
    memcpy(text, "0.000", 6);
    memcpy(text + 2 - before, figures, MOST_DIGITS);
    text += 2 - before + count;
  } else {
    memcpy(text, figures, MOST_DIGITS);
    text[before] = '.';
    memcpy(text + before + 1, figures + before, MOST_DIGITS);
    text += count > before ? count + 1 : before;
  }
  if (scientific) text = put_exponent(text, exponent);
  *text = 0;
  return text;
}

dc_digits dc_exact_digits(double value) {
  dc_digits digits;
  for (int count = 15; count <= MOST_DIGITS; count++) {
    dc_put_number(digits.text, value, count);
    if (count == MOST_DIGITS || strtod(digits.text, NULL) == value) break;
  }
  return digits;
}
