
@BOARD_SETTINGS@@BOARD@.elf: RAM_BYTES := @BOARD_RAM_BYTES@
@BOARD@.bin: @BOARD@.elf
	arm-none-eabi-objcopy -O binary $< $@
	@echo "For a board, copy $@ onto its drive, then run: fms-opt verify load --port PORT"

# The image in QEMU, which names a pseudo-terminal for --port. Ctrl-C ends it.
.PHONY: emulate
emulate: @BOARD@.bin
	exec qemu-system-arm -M netduinoplus2 -display none -monitor none -serial null -serial pty -kernel $<
