// Answers the iTIP messages in the files that it is given, in turn.

#include <fstream>
#include <iostream>
#include <sstream>

#include "mapping/desk.h"

int main(int count, char** files) {
    using caviar::mapping::Role;
    try {
        caviar::mapping::Desk desk(
            "Europe/London", {"example.org"},
            {{"oak", Role::Conference, "Oak Room", "oak@example.org", 8},
             {"birch", Role::Conference, "Birch Room", "birch@example.org", 12}});

        for (int each = 1; each < count; ++each) {
            std::ostringstream message;
            message << std::ifstream(files[each]).rdbuf();
            for (const caviar::mapping::Reply& reply : desk.receive(message.str())) {
                std::cerr << reply.from << " to " << reply.to << ": " << reply.words << '\n';
                std::cout << reply.itip;
            }
        }
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
    return 0;
}
