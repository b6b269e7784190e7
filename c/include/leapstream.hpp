// leapstream.h for C++17: objects that free themselves, exceptions, and a bit generator for <random>.
//
//     leap::Stream stream("mt19937", 42);
//     std::vector<double> x(n);
//     stream.fill("normal:sd=2", x);
//
// The namespace is `leap`, since `leapstream` names C's type.
#ifndef LEAPSTREAM_HPP
#define LEAPSTREAM_HPP

#include <array>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "leapstream.h"

namespace leap {

class Error : public std::runtime_error {
public:
    explicit Error(int code) : std::runtime_error(leapstream_error()), code_(code) {}
    // One of leapstream_status.
    [[nodiscard]] int code() const noexcept { return code_; }

private:
    int code_;
};

namespace inner {

inline void check(int code) {
    if (code != LEAPSTREAM_OK) {
        throw Error(code);
    }
}

template <class T>
constexpr int type_of() {
    constexpr bool is_wide = sizeof(T) == 8;
    static_assert(std::is_arithmetic_v<T> && !std::is_const_v<T> && (is_wide || sizeof(T) == 4),
                  "samples are floats, doubles, or integers of 32 or 64 bits");
    if constexpr (std::is_floating_point_v<T>) {
        return is_wide ? LEAPSTREAM_F64 : LEAPSTREAM_F32;
    } else if constexpr (std::is_signed_v<T>) {
        return is_wide ? LEAPSTREAM_I64 : LEAPSTREAM_I32;
    } else {
        return is_wide ? LEAPSTREAM_U64 : LEAPSTREAM_U32;
    }
}

template <class Range>
constexpr int type_in = type_of<std::remove_pointer_t<decltype(std::data(std::declval<Range &>()))>>();

}  // namespace inner

// One double or a contiguous range of them, which stands for a question mark. It only points to them.
struct List : leapstream_list {
    List(const double &value) : leapstream_list{&value, 1} {}
    template <class Range, class = decltype(std::data(std::declval<const Range &>()))>
    List(const Range &range) : leapstream_list{std::data(range), std::size(range)} {}
    // A number of another type would be converted to a double that is gone before the call.
    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number> && !std::is_same_v<Number, double>, int> = 0>
    List(Number) = delete;
};

// Some particles at one step. It only points to their numbers.
struct Items : leapstream_items {
    Items(std::uint64_t first_number, std::size_t items, std::uint32_t at_step)
        : leapstream_items{nullptr, first_number, items, at_step} {}
    template <class Range>
    Items(const Range &listed, std::uint32_t at_step) : leapstream_items{std::data(listed), 0, std::size(listed), at_step} {}
};

// It is made from text wherever one is needed. Keep one to parse it only once. Copies share it, and so can threads.
class Distribution {
public:
    Distribution(const char *text, std::initializer_list<List> lists = {}) {
        const std::vector<leapstream_list> plain(lists.begin(), lists.end());
        leapstream_distribution *made = nullptr;
        inner::check(leapstream_parse_with(&made, text, plain.data(), plain.size()));
        own_.reset(made, leapstream_free_distribution);
    }
    Distribution(const std::string &text, std::initializer_list<List> lists = {}) : Distribution(text.c_str(), lists) {}

    [[nodiscard]] const leapstream_distribution *get() const noexcept { return own_.get(); }

private:
    std::shared_ptr<leapstream_distribution> own_;
};

// leapstream.h describes each method. An `out` is any contiguous range. A copy repeats the samples, on one thread.
class Stream {
public:
    Stream(const std::string &generator, std::uint64_t seed) : Stream(made(leapstream_new, generator.c_str(), seed)) {}
    Stream(const Stream &other) : Stream(other.split(0)) {}
    Stream(Stream &&) noexcept = default;
    Stream &operator=(Stream other) noexcept {
        own_.swap(other.own_);
        return *this;
    }
    ~Stream() = default;

    static Stream from_state(const std::string &generator, const std::vector<std::uint64_t> &words) {
        return made(leapstream_from_state, generator.c_str(), words.data(), words.size());
    }
    static Stream load(const std::string &saved) { return made(leapstream_load, saved.c_str()); }
    [[nodiscard]] Stream child(std::uint64_t k) const { return made(leapstream_child, get(), k); }
    [[nodiscard]] Stream split(std::uint64_t streams) const { return made(leapstream_split, get(), streams); }

    [[nodiscard]] std::string save() const {
        std::size_t size = 0;
        inner::check(leapstream_save(get(), nullptr, &size));
        std::string text(size, '\0');
        inner::check(leapstream_save(get(), text.data(), &size));
        text.pop_back();
        return text;
    }

    void set_threads(int threads) { inner::check(leapstream_set_threads(get(), threads)); }
    void jump(std::uint64_t outputs) { inner::check(leapstream_jump(get(), outputs)); }

    template <class T>
    void skip(const Distribution &distribution, std::uint64_t samples) {
        inner::check(leapstream_skip(get(), distribution.get(), inner::type_of<T>(), samples));
    }

    template <class T>
    void fill(const Distribution &distribution, T *out, std::size_t count) {
        inner::check(leapstream_fill(get(), distribution.get(), inner::type_of<T>(), out, count));
    }

    template <class Range>
    void fill(const Distribution &distribution, Range &&out) {
        fill(distribution, std::data(out), std::size(out));
    }

    template <class Range>
    void fill_each(const std::string &distribution, std::initializer_list<List> lists, Range &&out) {
        const std::vector<leapstream_list> plain(lists.begin(), lists.end());
        inner::check(leapstream_fill_each(get(), distribution.c_str(), plain.data(), plain.size(), inner::type_in<Range>,
                                          std::data(out), std::size(out)));
    }

    template <class Range>
    void fill_items(const Distribution &distribution, const Items &items, Range &&out) const {
        inner::check(
            leapstream_fill_items(get(), distribution.get(), &items, inner::type_in<Range>, std::data(out), std::size(out)));
    }

    template <class Range>
    void fill_items_each(const std::string &distribution, std::initializer_list<List> lists, const Items &items,
                         Range &&out) const {
        const std::vector<leapstream_list> plain(lists.begin(), lists.end());
        inner::check(leapstream_fill_items_each(get(), distribution.c_str(), plain.data(), plain.size(), &items,
                                                inner::type_in<Range>, std::data(out), std::size(out)));
    }

    // For the C functions. It is null once the stream has been moved from.
    [[nodiscard]] leapstream *get() noexcept { return own_.get(); }
    [[nodiscard]] const leapstream *get() const noexcept { return own_.get(); }

private:
    explicit Stream(leapstream *own) : own_(own, leapstream_free) {}

    template <class Make, class... Arguments>
    static Stream made(Make make, Arguments... arguments) {
        leapstream *own = nullptr;
        inner::check(make(&own, arguments...));
        return Stream(own);
    }

    std::unique_ptr<leapstream, void (*)(leapstream *)> own_;
};

// A uniform random bit generator for <random> and std::shuffle. It gives the stream's `bits` as 64-bit numbers, which it
// makes ahead, so it takes the stream over. The standard library's distributions differ from one compiler to another.
class BitGenerator {
public:
    using result_type = std::uint64_t;

    // It refuses a generator whose words do not have 32 random bits.
    explicit BitGenerator(Stream stream) : stream_(std::move(stream)) {
        stream_.fill("int:high=2^32", words_.data(), 0);
    }

    static constexpr result_type min() noexcept { return 0; }
    static constexpr result_type max() noexcept { return std::numeric_limits<result_type>::max(); }

    result_type operator()() {
        if (used_ == words_.size()) {
            stream_.fill(bits_, words_);
            used_ = 0;
        }
        return words_[used_++];
    }

private:
    Stream stream_;
    Distribution bits_{"bits"};
    std::array<result_type, 256> words_{};
    std::size_t used_ = words_.size();
};

}  // namespace leap

#endif
