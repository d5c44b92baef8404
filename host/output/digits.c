// A number is scaled to an integer by a power of ten of 128 bits. The very few that are then too
// close to a tie to round go to the C library.
#include "digits.h"

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_POWER = -310, POWERS = 660, MOST_DIGITS = 17 };

__extension__ typedef unsigned __int128 wide;

// A power of ten is mantissa × 2^exponent, with the mantissa's highest bit set.
typedef struct {
  wide mantissa;
  int exponent;
  double rounded;
} power;

static power powers[POWERS];
static char quads[10001][4]; // the figures of 0 to 9999

static power normalised(wide mantissa, int exponent) {
  for (; !(mantissa >> 127); mantissa *= 2)
    exponent--;
  return (power){mantissa, exponent, ldexp((double)mantissa, exponent)};
}

static void fill_tables(void) {
  power *one = powers - LEAST_POWER;
  *one = normalised(1, 0);
  for (power *p = one; p + 1 < powers + POWERS; p++)
    p[1] = normalised(p->mantissa / 16 * 10, p->exponent + 4);
  for (power *p = one; p > powers; p--)
    p[-1] = normalised(p->mantissa / 10, p->exponent);
  for (int k = 0; k < 10000; k++)
    for (int place = 3, rest = k; place >= 0; place--, rest /= 10)
      quads[k][place] = (char)('0' + rest % 10);
}

static const power *ten_to(int exponent) {
  return &powers[exponent - LEAST_POWER];
}

// Gives the digits of a positive normal number as an integer, and the power of ten of the first;
// or 0 if either is in doubt.
static uint64_t scale_to_integer(double value, int digits, int *exponent) {
  const uint64_t half = 1ULL << 63, doubt = 1 << 20; // of the fraction
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  int binary = (int)(bits >> 52) - 1023;
  *exponent = (binary * 78913 + (400 << 18)) / (1 << 18) - 400; // 78913 / 2^18 is log10(2)
  *exponent += value >= ten_to(*exponent + 1)->rounded;
  const power *scale = ten_to(digits - 1 - *exponent);
  uint64_t mantissa = bits << 11 | half;
  wide product = (wide)mantissa * (uint64_t)(scale->mantissa >> 64) +
                 ((wide)mantissa * (uint64_t)scale->mantissa >> 64),
       fixed = product >> (-65 - binary - scale->exponent); // with 64 bits behind the point
  uint64_t below = (uint64_t)(fixed >> 64), fraction = (uint64_t)fixed,
           whole = below + (fraction > half), least = (uint64_t)ten_to(digits - 1)->rounded;
  return fraction - (half - doubt) < 2 * doubt || below < least || whole >= 10 * least ? 0 : whole;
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
  uint64_t whole = isnormal(value) ? scale_to_integer(fabs(value), digits, &exponent) : 0;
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
