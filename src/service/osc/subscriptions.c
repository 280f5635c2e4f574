/* Commands that start or stop a flow of messages to their sender. */
#include "service/osc/request.h"

/* 0 and 1 are a button's states rather than ports. */
static bool read_receiver(const Request *request, OscClient *client, bool *is_pressed, Fault *fault)
{
    const OscMessage *message = &request->message;
    int port = 1;
    if (!osc_message_has_numbers(message, 0, 1))
        return refuse(fault, "takes only a port: feedback goes to the sender's own address");
    if (message->count > 0 &&
        !osc_argument_read_whole(&message->arguments[0], "port", 0, UINT16_MAX, &port, fault))
        return false;
    *is_pressed = port > 0;
    client->port = port > 1 ? port : client->port;
    return true;
}

/* Serves /unsubscribe and each kind of /subscribe. */
bool call_change_subscription(const Call *call, Fault *fault)
{
    const char *path = call->request->message.path;
    OscClient client = call->request->client;
    bool is_pressed = false;
    if (!read_receiver(call->request, &client, &is_pressed, fault))
        return false;
    if (!is_pressed)
        return true;
    Feedback *feedback = call->request->dispatcher->feedback;
    if (strcmp(path, "/unsubscribe") == 0)
        return feedback_unsubscribe(feedback, client, fault);
    if (strcmp(path, "/subscribe/brief") == 0)
        return feedback_subscribe(feedback, client, FEEDBACK_BRIEF, fault);
    bool as_positions = strcmp(path, "/subscribe") != 0;
    return feedback_subscribe(feedback, client, as_positions ? FEEDBACK_POSITIONS : FEEDBACK_VALUES, fault);
}

/* Serves /monitor/spectrum, /monitor/midi and /part/N/monitor/routes. */
bool call_monitor(const Call *call, Fault *fault)
{
    OscClient client = call->request->client;
    bool is_pressed = false;
    const char *path = call->request->message.path;
    int subject = strcmp(path, "/monitor/spectrum") == 0 ? MONITOR_OUTPUT
                  : strcmp(path, "/monitor/midi") == 0   ? MONITOR_INPUT
                                                         : call->part;
    return read_receiver(call->request, &client, &is_pressed, fault) &&
           (!is_pressed || watchers_add(&call->request->dispatcher->watchers, client, subject, fault));
}
