#pragma once

#include "core/rules/neighbours.h"
#include "core/rules/policy.h"

namespace caviar::mapping {

/// What a participant is: a person, or one of the kinds of resource in resource_kind.h.
enum class Role : std::uint8_t {
    Colleague,
    Visitor,
    Conference,
    Dining,
    Hotel,
    Transport,
    Reception
};

/// "conference" and so on, as in the configuration.
std::string_view nameOf(Role role);
std::optional<Role> roleNamed(std::string_view name);

/// A room, a vehicle or a desk.
struct Resource {
    std::string id;
    Role role = Role::Conference;
    std::string name;
    std::string email;  ///< In lower case.
    int seats = 0;      ///< 0 if it is not known.
    std::vector<std::string> equipment{};
    std::vector<std::string> parts{};  ///< Of a divisible room.
    core::Policy policy{};
    core::Neighbours neighbours{};  ///< The first is the resource itself. Venue fills this in.
};

}  // namespace caviar::mapping
