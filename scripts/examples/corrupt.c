/* The program sets `balance` to 100 and never assigns to it again, yet it prints 0. */
#include <stdio.h>

char name[8];
int balance;

static void set_name(const char *text) {
    unsigned length = 0;
    for (; length < sizeof name && text[length]; length++)
        name[length] = text[length];
    name[length] = '\0';
}

static void report(void) {
    printf("%s has %d coins\n", name, balance);
}

int main(void) {
    balance = 100;
    set_name("Treasury");
    report();
    return 0;
}
