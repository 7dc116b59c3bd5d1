// Compares the stand-ins for `to_chars` and `from_chars` with the real ones, which need GCC 11 or later.
// A locale named on the command line is set first.

#define MPSIO_NO_FLOAT_CHARCONV

#include <clocale>
#include <cstring>
#include <random>
#include <string>

#include "from_text.h"
#include "to_text.h"

namespace {

constexpr int DRAWS = 30000;
long checks = 0;

void require(bool holds, const std::string &wanted, const std::string &given) {
    checks++;
    if (holds) return;
    std::fprintf(stderr, "wanted %s, but got %s\n", wanted.c_str(), given.c_str());
    std::exit(1);
}

template <class Number, class... Form>
std::string standard_text(Number value, Form... form) {
    char text[1200];
    return {text, std::to_chars(text, text + sizeof text, value, form...).ptr};
}

void check_reading(const std::string &text) {
    double wanted = -1, given = -1;
    const char *start = text.data(), *end = start + text.size();
    bool is_in_range = std::from_chars(start, end, wanted).ec == std::errc();
    bool is_read = mpsio::library_float(start, end, &given);
    require(is_read == is_in_range && (!is_read || given == wanted), text, standard_text(given));
}

void check_writing(double value, int digits) {
    char text[mpsio::NUMBER_ROOM];
    auto compare = [&](char *end, const std::string &wanted) {
        std::string given(text, end);
        require(given == wanted, wanted, given);
    };
    auto form = std::chars_format::scientific;
    compare(mpsio::put_shortest(text, value), standard_text(value));
    compare(mpsio::put_scientific(text, value, 0), standard_text(value, form));
    if (value != 0) compare(mpsio::put_scientific(text, value, digits), standard_text(value, form, digits - 1));
    check_reading(standard_text(std::fabs(value)));
}

// The exact midpoint above a double, and a number that only its thousandth digit puts above that.
void check_midpoint(double value) {
    long double middle = (static_cast<long double>(value) + std::nextafter(value, INFINITY)) / 2;
    std::string text = standard_text(middle, std::chars_format::scientific, 1000);
    check_reading(text);
    text[text.find('e') - 1] = '1';
    check_reading(text);
}

}  // namespace

int main(int count, char **arguments) {
    if (count > 1) require(std::setlocale(LC_ALL, arguments[1]), arguments[1], "no such locale");
    for (const char *text : {"0", "0.000e99", ".5", "5.", "007.50E+2", "1e309", "1e-400", "1e99999999999"})
        check_reading(text);
    check_reading("0." + std::string(2000, '0') + "123e2001");
    check_reading(std::string(2000, '9') + "e-2000");

    for (double value : {0.0, -0.0, DBL_MAX, 0.001, 0.0001, 1e5, 1e4, 1e21, 1e23}) check_writing(value, 3);
    for (int exponent = -1074; exponent < 1024; exponent++) {
        double power = std::ldexp(1, exponent);
        for (double value : {power, std::nextafter(power, 0), std::nextafter(power, INFINITY)})
            check_writing(value, 12);
        check_midpoint(power);
    }

    std::mt19937_64 random(1);
    for (int draw = 0; draw < DRAWS; draw++) {
        uint64_t bits = random();
        double any;
        std::memcpy(&any, &bits, sizeof any);
        if (std::isfinite(any)) check_writing(any, 1 + draw % 17);
        double usual = double(bits >> draw % 64) * std::pow(10, draw % 37 - 24);
        check_writing(usual, 1 + draw % 17);
        if (draw % 16 == 0) check_midpoint(usual);
    }
    std::printf("%ld numbers agree, with the decimal point '%s'\n", checks, std::localeconv()->decimal_point);
}
