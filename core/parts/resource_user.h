#pragma once

// ResourceUser[T,R,U] and its three refinements. Each operation takes a set of times and succeeds
// for all of them or changes nothing. Times outside the set are never touched.

#include "core/parts/relation.h"

namespace caviar::core {

/// For each time, a relation between resources and users.
template <class T, class R, class U>
class ResourceUser {
public:
    using When = SetOf<T>;

    struct Use {
        R resource;
        U user;
        When times;
    };

    ResourceUser(Ledger& ledger, Part part) : pairs_(ledger, part) {}
    virtual ~ResourceUser() = default;

    /// The precondition of `book`: the pair is absent at every time.
    [[nodiscard]] virtual Objection mayBook(const When& when, const R& resource,
                                            const U& user) const {
        return pairs_.requireAbsent(resource.text(), user.text(), when);
    }

    [[nodiscard]] Objection book(const When& when, const R& resource, const U& user) {
        if (auto conflict = mayBook(when, resource, user)) return conflict;
        extend(when, resource, user);
        return {};
    }

    /// Needs the pair present at every time.
    [[nodiscard]] Objection cancel(const When& when, const R& resource, const U& user) {
        if (auto conflict = pairs_.requirePresent(resource.text(), user.text(), when)) {
            return conflict;
        }
        release(when, resource, user);
        return {};
    }

    /// Needs the resource in use at every time; drops all its pairs.
    [[nodiscard]] Objection deleteResource(const When& when, const R& resource) {
        if (auto conflict = pairs_.requireHeld(Side::Resource, resource.text(), when)) {
            return conflict;
        }
        release(when, resource);
        return {};
    }

    /// Needs the user to hold something at every time; drops all their pairs.
    [[nodiscard]] Objection deleteUser(const When& when, const U& user) {
        if (auto conflict = pairs_.requireHeld(Side::User, user.text(), when)) return conflict;
        release(when, user);
        return {};
    }

    // The same effects, for an operation that is never refused or has checked for itself.
    void extend(const When& when, const R& resource, const U& user) {
        pairs_.add(resource.text(), user.text(), when);
    }
    void release(const When& when, const R& resource, const U& user) {
        pairs_.remove(resource.text(), user.text(), when);
    }
    void release(const When& when, const R& resource) {
        pairs_.removeAll(Side::Resource, resource.text(), when);
    }
    void release(const When& when, const U& user) {
        pairs_.removeAll(Side::User, user.text(), when);
    }

    /// Objects if the user holds anything at one of the times.
    [[nodiscard]] Objection requireFree(const When& when, const U& user) const {
        return pairs_.requireFree(Side::User, user.text(), when);
    }

    // Derived state. Each answer has at least the times that meet `when`.
    std::vector<Use> usesOf(const R& resource, const When& when = {always}) const {
        return typed(pairs_.holdings(Side::Resource, resource.text(), when));
    }
    std::vector<Use> usesOf(const U& user, const When& when = {always}) const {
        return typed(pairs_.holdings(Side::User, user.text(), when));
    }
    When timesOf(const R& resource, const When& when = {always}) const {
        return When(pairs_.timesOf(Side::Resource, resource.text(), when));
    }
    When timesOf(const U& user, const When& when = {always}) const {
        return When(pairs_.timesOf(Side::User, user.text(), when));
    }
    Keys<R> resources() const { return pairs_.keys<R>(Side::Resource); }
    Keys<U> users() const { return pairs_.keys<U>(Side::User); }

    /// Where the invariant does not hold.
    virtual std::vector<Conflict> breaches() const { return {}; }

protected:
    const Relation& pairs() const { return pairs_; }

private:
    static std::vector<Use> typed(std::vector<Holding> holdings) {
        std::vector<Use> uses;
        uses.reserve(holdings.size());
        for (Holding& each : holdings) {
            uses.push_back({R(each.resource), U(each.user), When(std::move(each.times))});
        }
        return uses;
    }

    Relation pairs_;
};

/// A resource has at most one user at a time.
template <class T, class R, class U>
class Exclusive : public ResourceUser<T, R, U> {
public:
    using ResourceUser<T, R, U>::ResourceUser;

    /// The resource is unused at every time, so the pair is absent too.
    Objection mayBook(const SetOf<T>& when, const R& resource, const U& /*user*/) const override {
        return this->pairs().requireFree(Side::Resource, resource.text(), when);
    }
    std::vector<Conflict> breaches() const override {
        return this->pairs().sharing(Side::Resource);
    }
};

/// A user has at most one resource at a time.
template <class T, class R, class U>
class Sole : public ResourceUser<T, R, U> {
public:
    using ResourceUser<T, R, U>::ResourceUser;

    /// The user holds nothing at any of the times, so the pair is absent too.
    Objection mayBook(const SetOf<T>& when, const R& /*resource*/, const U& user) const override {
        return this->requireFree(when, user);
    }
    std::vector<Conflict> breaches() const override { return this->pairs().sharing(Side::User); }
};

/// One user to a resource and one resource to a user, at a time.
template <class T, class R, class U>
class SoleExclusive : public Exclusive<T, R, U> {
public:
    using Exclusive<T, R, U>::Exclusive;

    Objection mayBook(const SetOf<T>& when, const R& resource, const U& user) const override {
        if (auto conflict = Exclusive<T, R, U>::mayBook(when, resource, user)) return conflict;
        return this->requireFree(when, user);
    }
    std::vector<Conflict> breaches() const override {
        std::vector<Conflict> found = Exclusive<T, R, U>::breaches();
        for (Conflict& each : this->pairs().sharing(Side::User)) found.push_back(std::move(each));
        return found;
    }
};

}  // namespace caviar::core
