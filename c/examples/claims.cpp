// A year of insurance claims. The sizes that it prints are those of
// `leapstream gen -g mrg32k3a --seed 1 --stream 0/0 -d gamma:shape=2,scale=500 -n 200`.
#include <algorithm>
#include <iomanip>
#include <iostream>
#include <leapstream.hpp>
#include <vector>

int main() try {
    const leap::Stream root("mrg32k3a", 1);

    std::vector<double> sizes(200);
    root.child(0).fill("gamma:shape=2,scale=500", sizes);
    for (const double size : sizes) {
        std::cout << std::setprecision(17) << size << '\n';
    }

    // Each policy has its own rate, which stands for the question mark.
    const std::vector<double> rates{0.1, 2.5, 40.0};
    std::vector<int> claims(rates.size());
    root.child(1).fill_each("poisson:lambda=?", {rates}, claims);
    std::cerr << "the third policy has " << claims[2] << " claims\n";

    // The standard library's algorithms take a BitGenerator.
    std::shuffle(sizes.begin(), sizes.end(), leap::BitGenerator(root.child(2)));
    std::cerr << "the claim of " << sizes[0] << " is audited\n";
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
