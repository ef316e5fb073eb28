/* The XSD of workflow files. It knows the built-in stages and the table's own spellings. */
#include "config/numbers.h"
#include "module/cli/describe.h"
#include "module/workflow/stages.h"

#include <stdio.h>

static void print_note(const char *indent, const char *text) {
    printf("%s<xs:annotation><xs:documentation>", indent);
    for (; *text; text++)
        if (*text == '<' || *text == '&')
            fputs(*text == '<' ? "&lt;" : "&amp;", stdout);
        else
            putchar(*text);
    puts("</xs:documentation></xs:annotation>");
}

static void print_range(const pz_row *row) {
    printf("      <xs:simpleType><xs:restriction base=\"xs:double\">\n"
           "        <xs:minInclusive value=\"%s\"/><xs:maxInclusive value=\"%s\"/>\n"
           "      </xs:restriction></xs:simpleType>\n",
           pz_numeral_of(row->low).text, pz_numeral_of(row->high).text);
}

static void print_words(const pz_row *row, const pz_vocabulary *vocabulary) {
    puts("      <xs:simpleType><xs:restriction base=\"xs:token\">");
    const char *word;
    for (int i = 0; (word = pz_row_word(row, vocabulary, i)); i++)
        printf("        <xs:enumeration value=\"%s\"/>\n", word);
    puts("      </xs:restriction></xs:simpleType>");
}

static void print_list_of_words(const pz_row *row, const pz_vocabulary *vocabulary) {
    char words[512] = "";
    const char *word;
    for (int i = 0; (word = pz_row_word(row, vocabulary, i)); i++)
        pz_join(words, sizeof words, "|", word);
    for (const char *const *pair = row->spellings; pair && *pair; pair += 2)
        pz_join(words, sizeof words, "|", pair[0]);
    pz_join(words, sizeof words, "|", "[^,]+\\.(so|dylib)(:[^,:]+)*"); /* a user's library */
    printf("      <xs:simpleType><xs:restriction base=\"xs:token\">\n"
           "        <xs:pattern value=\"(%s)([, ]+(%s))*\"/>\n"
           "      </xs:restriction></xs:simpleType>\n",
           words, words);
}

/* A stage's own parameter is named after the stage. */
static void print_type(const char *owner, const pz_row *row, const pz_vocabulary *vocabulary) {
    printf("  <xs:simpleType name=\"%s.%s\">\n", owner, row->name);
    print_note("    ", row->help);
    const bool number = row->kind == PZ_REAL || row->kind == PZ_INT || row->kind == PZ_COUNT ||
                        row->kind == PZ_TOTAL;
    if (number || row->kind == PZ_CHOICE || row->kind == PZ_SEED) {
        puts(row->kind == PZ_SEED ? "    <xs:union memberTypes=\"xs:unsignedLong xs:long\">"
                                  : "    <xs:union>");
        if (number)
            print_range(row);
        if (pz_row_word(row, vocabulary, 0))
            print_words(row, vocabulary);
        if (row->models)
            print_list_of_words(row, vocabulary);
        puts("    </xs:union>");
    } else {
        printf("    <xs:restriction base=\"%s\"/>\n",
               row->kind == PZ_SWITCH ? "switch" : "xs:string");
    }
    puts("  </xs:simpleType>");
}

static void print_member(const char *owner, const pz_row *row) {
    printf("      <xs:element name=\"%s\" type=\"%s.%s\" minOccurs=\"0\"/>\n", row->name, owner,
           row->name);
}

static void print_stage(const pz_stage_type *type, const pz_vocabulary *vocabulary) {
    bool repeats = false; /* which xs:all cannot express */
    for (const pz_row *row = type->parameters; row && row->name; row++) {
        print_type(type->stage.tag, row, vocabulary);
        repeats |= row->kind == PZ_PATH;
    }
    printf("  <xs:complexType name=\"%s\">\n", type->stage.tag);
    print_note("    ", type->help);
    puts(repeats ? "    <xs:choice maxOccurs=\"unbounded\">" : "    <xs:all>");
    for (const pz_row *row = type->parameters; row && row->name; row++)
        print_member(type->stage.tag, row);
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->commands & type->settings)
            print_member("setting", pz_row_at(i));
    printf("    </xs:%s>\n  </xs:complexType>\n", repeats ? "choice" : "all");
}

static void print_choice(const char *tag, const pz_stage_type *type) {
    if (tag)
        printf("          <xs:element name=\"%s\" type=\"%s\"/>\n", tag, type->stage.tag);
}

static void print_block(pz_stage_kind kind) {
    const bool optional = kind == PZ_AFTERBURNER;
    printf("      <xs:element name=\"%s\"%s>\n        <xs:complexType><xs:choice%s>\n",
           pz_block_tag(kind), optional ? " minOccurs=\"0\"" : "",
           optional ? " minOccurs=\"0\" maxOccurs=\"unbounded\"" : "");
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_builtin_stage(i)); i++)
        if (type->help && type->stage.kind == kind) {
            print_choice(type->stage.tag, type);
            print_choice(type->alias, type);
        }
    puts("        </xs:choice></xs:complexType>\n      </xs:element>");
}

void pz_print_schema(const pz_vocabulary *vocabulary) {
    puts("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         "<!-- Written by `particlize describe schema`; do not edit. -->\n"
         "<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\">\n"
         "  <xs:element name=\"workflow\" type=\"workflow\"/>\n"
         "  <xs:element name=\"jetscape\" type=\"workflow\"/>\n"
         "  <xs:complexType name=\"workflow\">\n"
         "    <xs:all>\n"
         "      <xs:element name=\"Random\" minOccurs=\"0\">\n"
         "        <xs:complexType><xs:all>\n"
         "          <xs:element name=\"seed\" type=\"setting.seed\" minOccurs=\"0\"/>\n"
         "        </xs:all></xs:complexType>\n"
         "      </xs:element>");
    for (int kind = 0; kind < PZ_STAGE_KINDS; kind++)
        print_block(kind);
    puts("    </xs:all>\n  </xs:complexType>");

    unsigned used = 0;
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_builtin_stage(i)); i++)
        if (type->help) {
            print_stage(type, vocabulary);
            used |= type->settings;
        }
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->commands & used)
            print_type("setting", pz_row_at(i), vocabulary);
    puts("  <xs:simpleType name=\"switch\">\n"
         "    <xs:restriction base=\"xs:token\">\n"
         "      <xs:pattern value=\"on|off|true|false|yes|no|1|0\"/>\n"
         "    </xs:restriction>\n"
         "  </xs:simpleType>\n"
         "</xs:schema>");
}
