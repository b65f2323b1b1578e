// SPDX-License-Identifier: MIT OR Apache-2.0
/*
 * without-gpio v1|v2 COMMAND...
 *
 * Runs a command as on a kernel that lacks one version of the GPIO interface, whose ioctls then
 * fail with EINVAL. Linux has no v2 before 5.10, and no v1 without CONFIG_GPIO_CDEV_V1.
 */
#include <errno.h>
#include <linux/filter.h>
#include <linux/gpio.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The ioctls of a chip. Those of a line cannot be reached without them. */
static const unsigned int v1[] = {
	GPIO_GET_LINEINFO_IOCTL, GPIO_GET_LINEINFO_WATCH_IOCTL,
	GPIO_GET_LINEHANDLE_IOCTL, GPIO_GET_LINEEVENT_IOCTL, 0,
};
static const unsigned int v2[] = {
	GPIO_V2_GET_LINEINFO_IOCTL, GPIO_V2_GET_LINEINFO_WATCH_IOCTL, GPIO_V2_GET_LINE_IOCTL, 0,
};

static int refuse(unsigned int request)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_ioctl, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[1])),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, request, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog filter = { sizeof(steps) / sizeof(*steps), steps };

	return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

int main(int count, char **words)
{
	if (count < 3 || (strcmp(words[1], "v1") && strcmp(words[1], "v2"))) {
		fputs("usage: without-gpio v1|v2 COMMAND...\n", stderr);
		return 2;
	}
	for (const unsigned int *request = strcmp(words[1], "v1") ? v2 : v1; *request; request++) {
		if (refuse(*request)) {
			perror("without-gpio: seccomp");
			return 1;
		}
	}
	execvp(words[2], words + 2);
	perror(words[2]);
	return 1;
}
