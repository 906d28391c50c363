#include "mapping/model/resource_kind.h"

#include <algorithm>
#include <stdexcept>

namespace caviar::mapping {

ResourceKind conferenceKind();
ResourceKind diningKind();
ResourceKind hotelKind();
ResourceKind transportKind();
ResourceKind receptionKind();

const std::vector<ResourceKind>& resourceKinds() {
    static const std::vector<ResourceKind> kinds{
        conferenceKind(), diningKind(), hotelKind(), transportKind(), receptionKind(),
    };
    return kinds;
}

const ResourceKind& kindOf(Role role) {
    for (const ResourceKind& each : resourceKinds()) {
        if (each.role == role) return each;
    }
    throw std::out_of_range("That role is not a kind of resource.");
}

std::string_view nameOf(Role role) {
    if (role == Role::Colleague) return "colleague";
    return role == Role::Visitor ? "visitor" : kindOf(role).name;
}

std::optional<Role> roleNamed(std::string_view name) {
    for (const Role person : {Role::Colleague, Role::Visitor}) {
        if (nameOf(person) == name) return person;
    }
    for (const ResourceKind& each : resourceKinds()) {
        if (each.name == name) return each.role;
    }
    return {};
}

}  // namespace caviar::mapping
