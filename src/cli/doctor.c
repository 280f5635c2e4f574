#include "cli/doctor.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/resume.h"

enum { LINE_COLUMNS = 100, TEXT_COLUMN = 23 };

static Port port_of(const char *flag, PadloomService *service,
                    int (*address_of)(PadloomService *, char *, size_t))
{
    Port port = {0};
    port.is_open = service && address_of(service, port.address.chars, sizeof port.address.chars) > 0;
    if (!port.is_open && flag)
        text_append(&port.address, "%s", flag);
    return port;
}

Checkup *checkup_new(const PlayOptions *options, const DeviceChooser *chooser, PadloomService *service)
{
    Checkup *checkup = calloc(1, sizeof *checkup);
    if (!checkup)
        return NULL;
    checkup->devices = chooser->wanted;
    checkup->is_output_chosen =
        strcmp(options_output_name(&chooser->wanted).chars, options_output_name(&chooser->given).chars) != 0;
    checkup->state_file = options->state_file;
    Port *ports = checkup->ports;
    ports[PORT_OSC] =
        port_of(options->osc ? options->osc : USUAL_OSC_ADDRESS, service, padloom_service_osc_address);
    ports[PORT_OSC].is_optional = !options->osc;
    ports[PORT_OSCQUERY] = port_of(options->oscquery, service, padloom_service_oscquery_address);
    ports[PORT_PANEL] = port_of(options->web, service, padloom_service_panel_address);
    return checkup;
}

/* From the text's column on, broken between words. */
static void print_wrapped(const char *text)
{
    const size_t width = LINE_COLUMNS - TEXT_COLUMN;
    while (strlen(text) > width) {
        const char *gap = memrchr(text, ' ', width + 1);
        if (!gap && !(gap = strchr(text, ' ')))
            break;
        printf("%.*s\n%*s", (int)(gap - text), text, TEXT_COLUMN, "");
        text = gap + 1;
    }
    puts(text);
}

static void print_finding(void *counts, const PadloomFinding *finding)
{
    static const char *const marks[] = {
        [PADLOOM_NOTICE] = "ok", [PADLOOM_WARNING] = "advice", [PADLOOM_ERROR] = "FAULT"};
    ((int *)counts)[finding->severity]++;
    printf("%-8s%-15s", marks[finding->severity], finding->topic);
    print_wrapped(finding->text);
    if (*finding->remedy) {
        printf("%*s", TEXT_COLUMN, "");
        print_wrapped(finding->remedy);
    }
    if (*finding->command)
        printf("%*s    %s\n", TEXT_COLUMN, "", finding->command);
}

static void keep_message(void *findings, const PadloomReport *message)
{
    if (message->severity != PADLOOM_NOTICE)
        findings_add(findings, message->severity, "Loading", "%s", message->text);
}

/* An error that Padloom would play in spite of is only advice. */
static void weigh_messages(Findings *messages, bool has_loaded)
{
    for (Finding *each = messages->items; each < messages->items + messages->count; each++) {
        if (has_loaded)
            each->severity = PADLOOM_WARNING;
        else if (each->severity == PADLOOM_ERROR)
            finding_remedy(each,
                           "Padloom will not start until the file is mended, or the option that names it is "
                           "changed. 'padloom check FILE' checks a file, and this lists the patches:",
                           "padloom patches");
    }
}

static bool examine(PlayOptions *options, Findings *messages)
{
    PadloomState *state = NULL;
    options->synth.reporter = (Reporter){keep_message, messages};
    PadloomSynth *synth = resume_trial(&options->synth, options->state_file, &state);
    weigh_messages(messages, synth != NULL);
    DeviceChooser chooser;
    chooser_init(&chooser, synth, state, &options->devices);
    Checkup *checkup = checkup_new(options, &chooser, NULL);
    int counts[PADLOOM_ERROR + 1] = {0};
    if (checkup) {
        doctor_examine(checkup);
        findings_visit(&checkup->findings, print_finding, counts);
        findings_visit(messages, print_finding, counts);
        if (synth)
            padloom_diagnose_settings(synth, print_finding, counts);
        int faults = counts[PADLOOM_ERROR];
        if (faults > 0)
            printf("\n%d %s the sound.\n", faults, faults == 1 ? "fault stops" : "faults stop");
        else
            printf("\nNothing was found that would stop the sound.\n");
    } else {
        report(NULL, "padloom", 0, "out of memory");
    }
    bool is_healthy = checkup && synth && counts[PADLOOM_ERROR] == 0;
    free(checkup);
    padloom_state_close(state);
    padloom_free(synth);
    return is_healthy;
}

static int run(int argc, char **argv)
{
    static Findings messages;
    PlayOptions options = {0};
    int status = play_options_read(&options, argc, argv);
    signal(SIGPIPE, SIG_IGN); /* as in playing, for libjack */
    if (status == EXIT_SUCCESS)
        status = examine(&options, &messages) ? EXIT_SUCCESS : EXIT_FAILURE;
    play_options_destroy(&options);
    return status;
}

const Command doctor_command = {
    .name = "doctor",
    .summary = "Find out why there is no sound",
    .usage =
        "Usage: padloom doctor [OPTION]...\n\n"
        "Checks the sound servers, cards, keyboards, real-time limits, ports and settings, and says how\n"
        "to fix each fault. It changes nothing. The exit status is 1 if something would stop the sound.\n\n"
        "Give it the options that you play with. It takes all those of 'padloom play', such as:\n\n"
        "  --config FILE      read options from an INI file\n"
        "  --state FILE       check this saved state, and the devices chosen in it\n"
        "  --patch P          check this patch\n"
        "  --audio OUTPUT     auto (default), jack, alsa, alsa:DEVICE or null\n"
        "  --midi INPUT       auto (default), jack, alsa or none\n",
    .run = run,
};
