#pragma once

// What is remembered about rooms in Microsoft 365 and Google Workspace.

#include "bridge/store/events/objects.h"
#include "core/intervals.h"

namespace caviar::store {

struct ConnectedRoom {
    std::string resource;
    core::Tick started = 0;  ///< When its accepted meetings were taken over; 0 until then.
    bool isDisconnected = false;
    /// These four describe the present outage. `failingSince` is 0 if there is none.
    core::Tick failingSince = 0;
    std::int64_t faultKind = 0;
    std::string fault{};
    bool isReported = false;

    bool operator==(const ConnectedRoom&) const = default;
};

/// A meeting in a room's calendar there, as it was last judged.
struct RoomMeeting {
    /// Stored, so the numbers never change.
    enum class Standing : std::uint8_t {
        Judged = 0,   ///< The booking's roster has the room's answer.
        Refused = 1,  ///< It could not be stored at all.
        Clashes = 2,  ///< It stays accepted there, although some of its time cannot be held here.
    };

    std::string resource;
    std::string key;  ///< A hash of its organizer and UID, and so the same in every room.
    ObjectId event = ObjectId::None;
    std::string ids{};     ///< The service's ids for it, one on each line.
    std::string digest{};  ///< Of what was judged. If it is empty, the meeting is judged again.
    core::Tick ends = 0;
    Standing standing = Standing::Judged;
    std::string acceptance{};  ///< The comment that goes with an acceptance.
    std::string refusal{};     ///< The comment that goes with a decline, or the clash's reason.
    std::string told{};        ///< A digest of the last refusal of which anyone was told.
};

/// An appointment of ours in a room's calendar there.
struct RoomAppointment {
    std::string resource;
    std::string token;
    std::string id{};  ///< Empty until the service has confirmed that it exists.
    core::Interval time{};
    std::string subjectDigest{};
};

class ConnectedRooms {
public:
    explicit ConnectedRooms(Database& database) : database_(database) {}

    /// Returns a blank record if none is stored.
    ConnectedRoom room(const std::string& resource) const;
    std::vector<ConnectedRoom> rooms() const;
    void save(const ConnectedRoom& room);
    void remove(const ConnectedRoom& room);

    std::optional<RoomMeeting> meeting(std::string_view resource, std::string_view key) const;
    std::vector<RoomMeeting> meetingsIn(std::string_view resource) const;
    /// Those that clash, and end after that time.
    std::vector<RoomMeeting> clashesIn(std::string_view resource, core::Tick now) const;
    /// The same meeting in every room.
    std::vector<RoomMeeting> meetingsWith(std::string_view key) const;
    void save(const RoomMeeting& meeting);
    void remove(const RoomMeeting& meeting);
    /// Sets the comment for the room's next answer about that booking.
    void setComment(ObjectId event, std::string_view resource, bool accepts, std::string_view text);
    /// Has the booking compared again with what the rooms' calendars say.
    void judgeAgain(ObjectId event);
    /// For rooms that are no longer polled, whose comments may name visitors.
    void dropMeetingsBefore(core::Tick time);
    void rewriteComments(const std::function<std::string(std::string_view)>& rewrite);

    std::vector<RoomAppointment> appointmentsIn(std::string_view resource) const;
    void save(const RoomAppointment& appointment);
    void remove(const RoomAppointment& appointment);

private:
    Database& database_;
};

}  // namespace caviar::store
