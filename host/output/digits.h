// Numbers as text. Tables have millions of them, and printf and C++'s to_chars are both slower.
#ifndef DC_DIGITS_H
#define DC_DIGITS_H

enum { DC_NUMBER_BYTES = 26 }; // of the longest, with its zero

// Writes what "%.*g" would, for 15 to 17 digits, and gives its end. It may use 40 bytes.
char *dc_put_number(char *text, double value, int digits);

// A short text that reads back as the same number.
typedef struct {
  char text[48];
} dc_digits;
dc_digits dc_exact_digits(double value);

// For a time, whose last digits are only the round-off of step × dt.
enum { DC_TIME_DIGITS = 15 };

#endif
