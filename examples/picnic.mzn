% Fill a basket that holds 6 kg with what is worth the most.
var 0..1: melon;    % 4 kg, worth 7
var 0..1: cake;     % 3 kg, worth 5
var 0..1: cheese;   % 2 kg, worth 4
var 0..1: lemonade; % 1 kg, worth 1

constraint 4*melon + 3*cake + 2*cheese + lemonade <= 6;
constraint cake <= lemonade; % no cake without a drink

var 0..17: worth;
constraint worth = 7*melon + 5*cake + 4*cheese + lemonade;
solve maximize worth;
