#pragma once

#include "bridge/site/transaction.h"
#include "mapping/privacy/privacy.h"

namespace caviar::service {

/// Whether the user manages the resource. An administrator manages all.
bool manages(const store::User& user, const config::Resource& resource);

/// What one user may see and do in the calendars of one owner.
class Access {
public:
    Access(const Transaction& tx, const store::User& user, const std::string& owner,
           mapping::Role role);
    Access(const Transaction& tx, const store::User& user, const store::Calendar& calendar)
        : Access(tx, user, calendar.owner, calendar.role) {}

    bool isOwn() const { return personal_ && manages_; }
    bool mayRead() const { return reads_; }
    bool mayAdd() const { return adds_; }
    bool sees(const store::Record& record) const {
        return !record.isSlip() || record.audience == user_.name;
    }
    bool mayChange(const store::Record& record) const;
    mapping::Mask maskFor(const store::Record& record) const;
    /// Whether the alarms in the stored text are this user's. Other users' are stored separately.
    bool keepsAlarms(const store::Record& record) const;
    /// Whether the user owns the record or assists its owner, so that its marks are meant for them.
    bool organizes(const store::Record& record) const { return isFor(record.owner); }
    /// Whether the user is that person, or their assistant.
    bool isFor(const std::string& person) const;

    std::string etagOf(const store::Record& record) const;
    void writeEtag(const store::Record& record, std::string& etag) const;
    /// Whether the user gets the stored text unchanged, with nothing hidden or added.
    bool readsAsStored(const store::Record& record) const;
    /// The object as the user may read it.
    std::string textOf(const store::Record& record) const;

private:
    const Transaction& tx_;
    const store::User& user_;
    std::vector<std::string> actsFor_;
    bool personal_;
    bool reads_ = true;
    bool adds_ = true;
    bool manages_ = false;
    bool busyTimeOnly_ = false;
};

}  // namespace caviar::service
