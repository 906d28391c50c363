#include "bridge/store/exchange/connected_rooms.h"

namespace caviar::store {
namespace {

ConnectedRoom connectedRoomIn(const Rows& row) {
    return {row.text(0),    row.integer(1), row.integer(2) != 0, row.integer(3),
            row.integer(4), row.text(5),    row.integer(6) != 0};
}

RoomMeeting roomMeetingIn(const Rows& row) {
    return {row.text(0),
            row.text(1),
            ObjectId{row.integer(2)},
            row.text(3),
            row.text(4),
            row.integer(5),
            static_cast<RoomMeeting::Standing>(row.integer(6)),
            row.text(7),
            row.text(8),
            row.text(9)};
}

RoomAppointment roomAppointmentIn(const Rows& row) {
    return {row.text(0), row.text(1), row.text(2), {row.integer(3), row.integer(4)}, row.text(5)};
}

}  // namespace

ConnectedRoom ConnectedRooms::room(const std::string& resource) const {
    return database_.query("SELECT * FROM connected_rooms WHERE resource = $1", resource)
        .first(connectedRoomIn)
        .value_or(ConnectedRoom{resource});
}

std::vector<ConnectedRoom> ConnectedRooms::rooms() const {
    return database_.query("SELECT * FROM connected_rooms ORDER BY resource").all(connectedRoomIn);
}

void ConnectedRooms::save(const ConnectedRoom& room) {
    database_.run(R"sql(
        INSERT INTO connected_rooms VALUES ($1, $2, $3, $4, $5, $6, $7)
        ON CONFLICT (resource) DO UPDATE SET started = $2, disconnected = $3, failing_since = $4,
            fault_kind = $5, fault = $6, reported = $7)sql",
                  room.resource, room.started, room.isDisconnected, room.failingSince,
                  room.faultKind, room.fault, room.isReported);
}

void ConnectedRooms::remove(const ConnectedRoom& room) {
    database_.run("DELETE FROM connected_rooms WHERE resource = $1", room.resource);
}

std::optional<RoomMeeting> ConnectedRooms::meeting(std::string_view resource,
                                                   std::string_view key) const {
    return database_
        .query("SELECT * FROM room_meetings WHERE resource = $1 AND meeting = $2", resource, key)
        .first(roomMeetingIn);
}

std::vector<RoomMeeting> ConnectedRooms::meetingsIn(std::string_view resource) const {
    return database_
        .query("SELECT * FROM room_meetings WHERE resource = $1 ORDER BY meeting", resource)
        .all(roomMeetingIn);
}

std::vector<RoomMeeting> ConnectedRooms::clashesIn(std::string_view resource,
                                                   core::Tick now) const {
    return database_
        .query(
            "SELECT * FROM room_meetings WHERE resource = $1 AND standing = $2 AND ends > $3 ORDER "
            "BY ends",
            resource, RoomMeeting::Standing::Clashes, now)
        .all(roomMeetingIn);
}

std::vector<RoomMeeting> ConnectedRooms::meetingsWith(std::string_view key) const {
    return database_.query("SELECT * FROM room_meetings WHERE meeting = $1 ORDER BY resource", key)
        .all(roomMeetingIn);
}

void ConnectedRooms::save(const RoomMeeting& meeting) {
    const std::optional<std::int64_t> event =
        meeting.event == ObjectId::None ? std::nullopt
                                        : std::optional(static_cast<std::int64_t>(meeting.event));
    database_.run(R"sql(
        INSERT INTO room_meetings VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)
        ON CONFLICT (resource, meeting) DO UPDATE SET object = $3, ids = $4, digest = $5, ends = $6,
            standing = $7, acceptance = $8, refusal = $9, told = $10)sql",
                  meeting.resource, meeting.key, event, meeting.ids, meeting.digest, meeting.ends,
                  meeting.standing, meeting.acceptance, meeting.refusal, meeting.told);
}

void ConnectedRooms::remove(const RoomMeeting& meeting) {
    database_.run("DELETE FROM room_meetings WHERE resource = $1 AND meeting = $2",
                  meeting.resource, meeting.key);
}

void ConnectedRooms::setComment(ObjectId event, std::string_view resource, bool accepts,
                                std::string_view text) {
    database_.run(
        accepts ? "UPDATE room_meetings SET acceptance = $3 WHERE object = $1 AND resource = $2"
                : "UPDATE room_meetings SET refusal = $3 WHERE object = $1 AND resource = $2",
        event, resource, text);
}

void ConnectedRooms::judgeAgain(ObjectId event) {
    database_.run("UPDATE room_meetings SET digest = '' WHERE object = $1", event);
}

void ConnectedRooms::dropMeetingsBefore(core::Tick time) {
    database_.run("DELETE FROM room_meetings WHERE ends < $1", time);
}

void ConnectedRooms::rewriteComments(const std::function<std::string(std::string_view)>& rewrite) {
    for (RoomMeeting& each : database_.query("SELECT * FROM room_meetings").all(roomMeetingIn)) {
        std::string acceptance = rewrite(each.acceptance);
        std::string refusal = rewrite(each.refusal);
        if (acceptance == each.acceptance && refusal == each.refusal) continue;
        each.acceptance = std::move(acceptance);
        each.refusal = std::move(refusal);
        save(each);
    }
}

std::vector<RoomAppointment> ConnectedRooms::appointmentsIn(std::string_view resource) const {
    return database_
        .query("SELECT * FROM room_appointments WHERE resource = $1 ORDER BY begins, token",
               resource)
        .all(roomAppointmentIn);
}

void ConnectedRooms::save(const RoomAppointment& appointment) {
    database_.run(R"sql(
        INSERT INTO room_appointments VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (resource, token) DO UPDATE SET remote_id = $3, begins = $4, ends = $5,
            subject_digest = $6)sql",
                  appointment.resource, appointment.token, appointment.id, appointment.time.begin,
                  appointment.time.end, appointment.subjectDigest);
}

void ConnectedRooms::remove(const RoomAppointment& appointment) {
    database_.run("DELETE FROM room_appointments WHERE resource = $1 AND token = $2",
                  appointment.resource, appointment.token);
}

}  // namespace caviar::store
