/* Files through picolibc's semihosting. Its argument is a file that it must fail to open. */
#include <errno.h>
#include <semihost.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "expect.h"

static void write_text(const char *mode, const char *text) {
    FILE *file = fopen("box/notes", mode);
    EXPECT(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

int main(int argc, char **argv) {
    char line[32];
    EXPECT(argc == 2 && !fopen(argv[1], "r") && errno == EACCES);
    EXPECT(!fopen(argv[1], "w") && unlink(argv[1]) != 0);
    write_text("w", "this is replaced\n");
    write_text("w", "one\n");
    write_text("a", "two\n");
    EXPECT(sys_semihost_rename("box/notes", "box/kept") == 0);
    EXPECT(!fopen("box/notes", "r") && errno == ENOENT);
    FILE *file = fopen("box/kept", "r");
    EXPECT(file && fseek(file, -4, SEEK_END) == 0);
    EXPECT(fgets(line, sizeof line, file) && strcmp(line, "two\n") == 0);
    EXPECT(!fgets(line, sizeof line, file) && fclose(file) == 0);
    write_text("w", "gone");
    EXPECT(unlink("box/notes") == 0);
    EXPECT(isatty(1) && clock() > 0);
    EXPECT(fgets(line, sizeof line, stdin) != NULL);
    EXPECT(write(2, line, strlen(line)) > 0);
    return 0;
}
